<instance format='XCSP3' type='COP'>
<variables>
<array id='x' size='[4]'> 0..3 </array>
<var id='y'> -1..3 </var>
</variables>
<constraints>
<channel><list startIndex='1'> x[0] </list><list> x[1..2] </list></channel>
<channel><list> x[1..3] </list><value> y </value></channel>
</constraints>
<objectives><maximize type='minimum'><list> x[2] y </list><coeffs> 2 -1 </coeffs></maximize></objectives>
</instance>
