ScriptName Dock:Tower extends Quest

Hangar Property Bay Auto Const Mandatory

Event OnInit()
    RegisterForCustomEvent(Bay, "Full")
    Debug.Trace("Cleared for berth " + Bay.Claim())
EndEvent

Event Dock:Hangar.Full(Dock:Hangar akSender, Var[] akArgs)
    SetStage(20)
EndEvent
