<?xml version='1.0' encoding='UTF-8'?>
<!DOCTYPE instance [<!-- none --><!ENTITY top "3"><!ENTITY far SYSTEM "far.xml">]>
<p:instance xmlns:p="urn:xcsp" format="XCSP3" type="CSP"><?note text?>
<variables><var id="a_rather_long_identifier" note="é">0..&top;</var><var id="b"><![CDATA[-2 +5]]></var></variables>
<constraints><block class="c"><intension>lt(b,<!-- why -->&#x31;)</intension><clause> a_rather_long_identifier </clause></block></constraints>
</p:instance>
