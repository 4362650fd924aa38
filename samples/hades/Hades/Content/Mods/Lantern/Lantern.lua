Lantern = { Radius = 300 }
