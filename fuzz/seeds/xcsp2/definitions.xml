<instance>
<presentation name='seed' format='XCSP 2.0' type='CSP'>A description.</presentation>
<domains nbDomains='1'><domain name='D'>-1..3</domain></domains>
<variables><variable name='A' domain='D'/><variable name='B' domain='D'/><variable name='C' domain='D'/></variables>
<relations>
<relation name='R' arity='2' nbTuples='3' semantics='supports'>0 1|1 *| 2  -1</relation>
<relation name='U' arity='1' semantics='conflicts'>-1|2..3</relation>
</relations>
<predicates>
<predicate name='P'><parameters>int X int Y</parameters><expression><infix>X</infix><functional>or(le(add(X,1),abs(Y)),and(true,if(X,0,mod(Y,2))))</functional></expression></predicate>
<predicate name='Q'><parameters>int X int Y int Z</parameters><expression><functional>allDifferent(X,Y,Z)</functional></expression></predicate>
</predicates>
<constraints>
<constraint name='r' arity='2' scope='A B' reference='R'/>
<constraint scope='A' reference='U'/>
<constraint scope='C' reference='P'><parameters>C 3</parameters></constraint>
<constraint scope='A B C' reference='Q'/>
<constraint scope='A C' reference='global:allDifferent'/>
<constraint scope='B C' reference='global:allDifferent'><parameters>[ B C 0 ]</parameters></constraint>
<constraint scope='A B' reference='global:weightedSum'><parameters>[ 2 A 1 B ] <le/> 9</parameters></constraint>
<constraint scope='A B C' reference='global:cumulative'><parameters>[ { A 1 B 1 } { /origin C /end 3 /height <true/> } ] 2</parameters></constraint>
</constraints>
</instance>
