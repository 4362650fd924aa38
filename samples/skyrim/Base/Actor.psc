ScriptName Actor extends ObjectReference Hidden

Bool Function IsDead() Native
