ScriptName Quest Native Hidden

Bool Function SetStage(Int aiStage) Native
