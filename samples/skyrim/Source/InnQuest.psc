ScriptName InnQuest extends Quest

Actor[] Property Regulars Auto
Int Property ClosedStage = 100 AutoReadOnly

Event OnUpdate()
    If CountLiving() == 0
        SetStage(ClosedStage)
    EndIf
EndEvent

Int Function CountLiving()
    Int living = 0
    Int index = Regulars.Length
    While index > 0
        index -= 1
        If !Regulars[index].IsDead()
            living += 1
        EndIf
    EndWhile
    Return living
EndFunction
