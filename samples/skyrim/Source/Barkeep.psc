ScriptName Barkeep extends Actor

Till Property CashBox Auto

Auto State Open
    Event OnActivate(ObjectReference akActionRef)
        Actor customer = akActionRef as Actor
        If customer && CashBox.Charge(customer)
            Debug.Notification("One mead, coming up.")
            GotoState("Pouring")
            RegisterForSingleUpdate(2)
        EndIf
    EndEvent
EndState

State Pouring
    Event OnUpdate()
        GotoState("Open")
    EndEvent
EndState
