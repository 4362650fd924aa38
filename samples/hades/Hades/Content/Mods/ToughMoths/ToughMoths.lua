ToughMoths = { Enabled = true }
