<?xml version="1.0" encoding="utf-8"?>
<Units>
  <!-- Slow, and hard to get past. -->
  <Unit Name="Warden"
        Speed="200.0"
        Aura="3" />
  <Unit Name="Runner"
        Speed="520.0"
        Aura="1" />
</Units>
