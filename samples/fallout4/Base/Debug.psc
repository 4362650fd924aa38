ScriptName Debug Native DebugOnly Hidden

Function Trace(String asTextToPrint, Int aiSeverity = 0) Global Native
