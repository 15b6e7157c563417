<instance format='XCSP3' type='CSP'>
<variables>
<array id='x' size='[4]'> 0..3 </array>
<var id='y'> -1..3 </var>
</variables>
<constraints>
<noOverlap zeroIgnored='false'><origins> x[0..2] </origins><lengths> 1 0 y </lengths></noOverlap>
<cumulative><origins> x[0] x[1] </origins><lengths> 1 y </lengths><ends> x[2] x[3] </ends><heights> y -1 </heights><condition> (in,-1..2) </condition></cumulative>
</constraints>
</instance>
