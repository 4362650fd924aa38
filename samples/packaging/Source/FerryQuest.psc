ScriptName FerryQuest Extends Quest

Bool Function Board(Int purse, Int miles)
    Return purse >= FerryFares.Fare(miles) && SetStage(10)
EndFunction
