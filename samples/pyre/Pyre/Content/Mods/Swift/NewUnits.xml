<Units>
  <Unit Name="Glider"
        Speed="450.0"
        Aura="2" />
</Units>
