ScriptName Quest extends Form Hidden

Bool Function SetStage(Int aiStage) Native
