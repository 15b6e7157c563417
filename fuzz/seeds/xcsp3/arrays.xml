<instance format='XCSP3' type='CSP'>
<variables>
<array id='m' size='[2][2]' startIndex='1'> 0..2 </array>
<array id='h' size='[3]'><domain for='h[0]'> 1 </domain><domain for='h[2]'> 0 1 </domain></array>
<array id='k' size='[3]' as='h'/>
<array id='s' size='[2]' type='symbolic'> up down </array>
</variables>
<constraints>
<allDifferent><matrix> m[][] </matrix><except> 0 </except></allDifferent>
<instantiation type='solution'><list> h[] </list><values> 1 * 0 </values></instantiation>
<regular><list> s[] </list><transitions> (a,up,b)(b,down,a) </transitions><start> a </start><final> a </final></regular>
<extension type='hybrid-1'><list> s[0] k[0] </list><supports> ({up,down},0)(≠up,*) </supports></extension>
<circuit startIndex='1'> m[1][] </circuit>
</constraints>
<annotations><varHeuristic><static> h[0] </static></varHeuristic></annotations>
</instance>
