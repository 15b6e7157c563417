<instance format='XCSP3' type='COP'>
<variables>
<array id='x' size='[4]'> 0..3 </array>
<var id='y'> -1..3 </var>
</variables>
<constraints>
<minimum><list startIndex='1'> x[0..2] </list><index rank='first'> y </index><condition> (lt,2) </condition></minimum>
<maximumArg rank='any'><list> x[] </list><condition> (ne,y) </condition></maximumArg>
<element><list> x[] </list><value> y </value></element>
<element><matrix startRowIndex='1' startColIndex='0'> (x[0],1)(2,x[1]) </matrix><index> y x[2] </index><value> 1 </value></element>
</constraints>
<objectives><minimize type='product'><list> x[3] y </list></minimize></objectives>
</instance>
