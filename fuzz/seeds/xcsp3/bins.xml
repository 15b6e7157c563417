<instance format='XCSP3' type='COP'>
<variables>
<array id='x' size='[4]'> 0..3 </array>
<var id='y'> -1..3 </var>
</variables>
<constraints>
<binPacking><list> x[0..2] </list><sizes> 1 2 2 </sizes><condition> (le,4) </condition></binPacking>
<binPacking><list> x[0..1] </list><sizes> 1 2 </sizes><loads startIndex='1'> y x[3] </loads></binPacking>
<binPacking><list> x[1..2] </list><sizes> 2 1 </sizes><conditions> (ge,0)(in,0..2)(ne,y) </conditions></binPacking>
<knapsack><list> x[2..3] </list><weights> 1 2 </weights><limit> 7 </limit><profits> 3 1 </profits><condition> (gt,0) </condition></knapsack>
</constraints>
<objectives><minimize type='maximum'> x[] </minimize></objectives>
</instance>
