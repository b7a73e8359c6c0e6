<schemalist>
  <schema id="org.example.Counter" path="/org/example/counter/">
    <key name="count" type="i">
      <default>0</default>
    </key>
  </schema>
</schemalist>
