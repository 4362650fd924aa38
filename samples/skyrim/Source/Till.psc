ScriptName Till extends ObjectReference Conditional
{The inn's cash box.}

Form Property Gold Auto
Int Property Takings Auto Conditional

Bool Function Charge(Actor customer, Int coins = 1)
    {Takes the coins, if the customer has them.}
    If customer.GetItemCount(Gold) < coins
        Return False
    EndIf
    customer.RemoveItem(Gold, coins, akOtherContainer = Self)
    Takings += coins
    Return True
EndFunction
