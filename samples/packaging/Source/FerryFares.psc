ScriptName FerryFares Hidden

Int Function Fare(Int miles) Global
    Return 5 + 2 * miles
EndFunction
