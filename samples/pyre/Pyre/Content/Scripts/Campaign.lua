-- A stand-in for the game's campaign script.
Campaign = { Day = 1 }
