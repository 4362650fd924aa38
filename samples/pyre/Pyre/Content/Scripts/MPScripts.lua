-- A stand-in for the game's versus script.
Versus = { Rounds = 3 }
