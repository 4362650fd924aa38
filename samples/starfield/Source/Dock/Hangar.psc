ScriptName Dock:Hangar extends Quest
{Hands out berths, to any number of threads at once.}

Struct Berth
    Int number
    Bool taken
EndStruct

CustomEvent Full

Guard BerthGuard
Berth[] Property Berths Auto RequiresGuard(BerthGuard)

Int Function Claim()
    Int number = -1
    LockGuard BerthGuard
        number = TakeFree()
    EndLockGuard
    If number < 0
        SendCustomEvent("Full")
    EndIf
    Return number
EndFunction

Int Function TakeFree() RequiresGuard(BerthGuard) Private
    Berth[] free = Berths.GetAllMatchingStructs("taken", False)
    If free.Length == 0
        Return -1
    EndIf
    free[0].taken = True
    Return free[0].number
EndFunction
