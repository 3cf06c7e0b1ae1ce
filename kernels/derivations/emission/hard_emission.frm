* Proves, for each decay, that the spin sum with one photon factorises as
*
*   Real = (Q1 x2 - Q2 x1)^2 / (x0 x1 x2)^2 * (4 Born Gram + Hard),
*   Gram = x1 x2 (m0^2 - m1^2 - m2^2 + x0) - m1^2 x2^2 - m2^2 x1^2,
*   Hard = x0^2 (c11 x1^2 + c22 x2^2) - x0 x1 x2 (c112 x1 + c122 x2) + c1122 x1^2 x2^2,
*
* and prints the five coefficients, one a line. They hold the difference d of two fermions' masses and the Kallen
* function K, so that no terms cancel. generate.py turns them into C++.
#-
Off statistics;
Format 255;
#define PROCESSES "SSS,FFS,SFF,FFV,SSV,SVV,VFF,VSS,VSV,VVV"
#include amplitudes.h

Symbols d, K;
#define GRAM "(x1*x2*(m0^2 - m1^2 - m2^2 - x1 - x2) - m1^2*x2^2 - m2^2*x1^2)"

#do P = {`PROCESSES'}
  if (expression(Born`P'));
    id x1 = 0;
    id x2 = 0;
  elseif (expression(Real`P'));
    multiply (x0*x1*x2)^2;
    id x0 = -x1 - x2;
  endif;
#enddo
.sort

#do P = {`PROCESSES'}
  #$born = Born`P';
  #$real = Real`P';

* One choice of charges gives Hard; at x0 = -1 its values and slopes at the two ends fix the coefficients.
  #$hard = $real*replace_(Q1,1,Q2,0)/x2^2 - 4*$born*`GRAM';
  #$c11 = $hard*replace_(x1,1,x2,0);
  #$c22 = $hard*replace_(x1,0,x2,1);
  #$rest = ($hard - (x1 + x2)^2*($c11*x1^2 + $c22*x2^2))/x1/x2;
  #$c112 = $rest*replace_(x1,1,x2,0);
  #$c122 = $rest*replace_(x1,0,x2,1);
  #$c1122 = $rest*replace_(x1,1,x2,1) - 2*($c112 + $c122);

  #$residue = $real - (Q1*x2 - Q2*x1)^2*(4*$born*`GRAM'
            + (x1 + x2)^2*($c11*x1^2 + $c22*x2^2) + (x1 + x2)*x1*x2*($c112*x1 + $c122*x2)
            + $c1122*x1^2*x2^2);
  #if termsin($residue) > 0
    #write "`P' does not factorise: %$", $residue
    #terminate 1
  #endif

  #do C = {c11,c22,c112,c122,c1122}
    #$printed = $`C';
    #if "`P'" == "FFV"
      #$printed = $printed*replace_(m0,d + m1);
    #elseif "`P'" == "VFF"
      #$printed = $printed*replace_(m2,d + m1);
    #elseif "`P'" == "VVV"
      #inside $printed
        multiply m2^2;
        repeat id m2^4 = K - m0^4 - m1^4 + 2*(m0^2*m1^2 + m1^2*m2^2 + m2^2*m0^2);
        multiply m2^-2;
      #endinside
    #endif
    #write "`P' `C' %$", $printed
  #enddo
#enddo
Drop;
.end
