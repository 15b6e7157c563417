<instance format='XCSP3' type='CSP'>
<variables>
<array id='x' size='[4]'> 0..3 </array>
<var id='y'> -1..3 </var>
</variables>
<constraints>
<slide><list collect='2'> x[] </list><list offset='1'> y 1 2 </list><allDifferent> %0 %1 %2 </allDifferent></slide>
<group><extension><list> %0 </list><supports> -1 1..3 </supports></extension><args> y </args><args> x[0] </args></group>
<group><extension><list> %... </list><supports> (1,0,*)(2,3,1)(3,1,600000000) </supports></extension><args> x[0..2] </args></group>
<group><regular><list> %... </list><transitions> (a,0,a)(a,0,b)(a,1,b)(b,2,b) </transitions><start> a </start><final> b </final></regular><args> x[1] x[3] </args></group>
<extension type='hybrid-1'><list> y </list><conflicts> 0 ≤-1 </conflicts></extension>
</constraints>
</instance>
