ScriptName ScriptObject Native Hidden
{Stands in for the game's script: it declares only what the sample uses.}

Function RegisterForCustomEvent(ScriptObject akSender, CustomEventName asEventName) Native
Function SendCustomEvent(CustomEventName asEventName, Var[] akArgs = None) Native

Event OnInit()
EndEvent
