ScriptName Harbour:Boat extends Quest
{A ferry that tells its listeners when it lands.}

Struct Crate
    String label
    Float weight = 1.0
EndStruct

CustomEvent Landed

Group Route
    Int Property Distance = 12 Auto Const Mandatory
    {Strokes from shore to shore.}
EndGroup

Crate[] cargo
Int travelled

Event OnInit()
    cargo = new Crate[0]
EndEvent

Function Load(String label, Float weight)
    Crate item = new Crate
    item.label = label
    item.weight = weight
    cargo.Add(item)
EndFunction

Function Row(Int strokes = 1)
    travelled += strokes
    Debug.Trace("Rowed " + travelled + " strokes")
    If travelled >= Distance
        Var[] details = new Var[1]
        details[0] = cargo.FindStruct("label", "Mail") >= 0
        SendCustomEvent("Landed", details)
    EndIf
EndFunction
