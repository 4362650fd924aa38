ScriptName Form Hidden
{Stands in for the game's script: it declares only what the sample uses.}

Function RegisterForSingleUpdate(Float afInterval) Native

Event OnInit()
EndEvent

Event OnUpdate()
EndEvent
