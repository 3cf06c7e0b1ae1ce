* Proves, for each decay, that the spin sum with one photon factorises as
*
*   Real = (Q1 x2 - Q2 x1)^2 / (x0 x1 x2)^2 * (4 Born Gram + Hard),
*   Gram = x1 x2 (m0^2 - m1^2 - m2^2 + x0) - m1^2 x2^2 - m2^2 x1^2,
*   Hard = x0^2 (c11 x1^2 + c22 x2^2) - x0 x1 x2 (c112 x1 + c122 x2),
*
* and prints the four coefficients, one a line, with d = m0 - m1. generate.py turns them into C++.
#-
Off statistics;
#define PROCESSES "SSS,FFS,SFF,FFV,SSV,SVV"
#include amplitudes.h

Symbol d;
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

  #$residue = $real - (Q1*x2 - Q2*x1)^2*(4*$born*`GRAM'
            + (x1 + x2)^2*($c11*x1^2 + $c22*x2^2) + (x1 + x2)*x1*x2*($c112*x1 + $c122*x2));
  #if termsin($residue) > 0
    #write "`P' does not factorise: %$", $residue
    #terminate 1
  #endif

  #do C = {c11,c22,c112,c122}
    #$printed = $`C'*replace_(m0,d + m1);
    #write "`P' `C' %$", $printed
  #enddo
#enddo
Drop;
.end
