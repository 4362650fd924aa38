ScriptName Quest Hidden
{Stands in for the game's script: it declares only what the sample uses.}

Bool Function SetStage(Int aiStage) Native
