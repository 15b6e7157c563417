<instance format='XCSP3' type='COP'>
<variables>
<array id='x' size='[4]'> 0..3 </array>
<var id='y'> -1..3 </var>
</variables>
<constraints>
<allDifferent><list> x[0..1] </list><list> x[2..3] </list><except> (0,0)(1,1) </except></allDifferent>
<allEqual><list> x[0] y 2 </list><except> 0 2 </except></allEqual>
<allEqual><list> x[0] x[1] </list><list> x[0] x[3] </list></allEqual>
<lex><list> x[0..1] </list><limit> 3 2 </limit><operator> lt </operator></lex>
<lex><matrix> (x[0],x[1])(x[2],x[3]) </matrix><operator> ge </operator></lex>
<ordered case='decreasing'> x[0] y </ordered>
<precedence> x[3] x[2] </precedence>
</constraints>
<objectives><maximize type='lex'> y add(x[0],x[1]) </maximize></objectives>
</instance>
