ScriptName ObjectReference extends Form Hidden

Int Function GetItemCount(Form akItem) Native
Function RemoveItem(Form akItemToRemove, Int aiCount = 1, Bool abSilent = False, \
    ObjectReference akOtherContainer = None) Native

Event OnActivate(ObjectReference akActionRef)
EndEvent
