<instance format='XCSP3' type='COP'>
<variables>
<array id='x' size='[4]'> 0..3 </array>
<var id='y'> -1..3 </var>
</variables>
<constraints>
<intension> imp(lt(x[0],x[1],y),xor(gt(neg(y),0),ge(sqr(x[2]),4),notin(x[3],1..2))) </intension>
<intension><function> iff(not(x[0]),and(ne(x[1],x[2],y),true),le(min(x[]),max(add(y,1),2))) </function></intension>
<intension> or(in(x[3],{y,0..1}),eq(mul(y,4611686018427387904),0)) </intension>
</constraints>
<objectives><minimize> sub(y,x[0]) </minimize></objectives>
</instance>
