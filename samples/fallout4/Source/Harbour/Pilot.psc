ScriptName Harbour:Pilot extends Quest

Boat Property Ferry Auto Const Mandatory

Event OnInit()
    RegisterForCustomEvent(Ferry, "Landed")
    Ferry.Load("Mail", 2)
    Ferry.Row()
EndEvent

Event Harbour:Boat.Landed(Harbour:Boat akSender, Var[] akArgs)
    If akArgs[0] is Bool && akArgs[0] as Bool
        SetStage(10)
    EndIf
EndEvent
