Swift = { Enabled = true }
