<Units>
  <!-- Elements pair up by position, so an empty one passes over the Warden. -->
  <Unit />
  <Unit Speed="600.0" />
</Units>
