-- A stand-in for the game's script, which is where mods are imported.
function StartRoom( room )
	room.Started = true
end
