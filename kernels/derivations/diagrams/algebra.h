* Feynman rules and algebra for the generic one-loop diagrams. derive.py multiplies the rules together.
*
* Every vertex is i times the rule below, with all momenta incoming; u and v are the coefficients of its two Lorentz
* structures. Legs are given in the order in which the vertex is stored.

Symbols D, eps, r, M0, M1, M2, ma, mb, mc, u, v, w, s, Cancelled;
Dimension D;
Vectors q, P0, P1, P2, e0, e1, e2, k1, k2, k3;
Indices mu, nu, rho, sigma, al, be, a0, b0, c0;
Set dummies: a0, b0, c0;
Functions g, PL, PR, Bar, Gamma5, Closed, FFS, FFV, Slash;
CFunctions SSV, UUV, VVV, VVVV, Factor;
Tensor Loop;
Symbols Aa, Ab, B0, B1, B00, dB0, dB1, dB00, C0, C1, C2, C00, C11, C12, C22, C001, C002, C111, C112, C122, C222;
Symbols g00, g01, g02, g10, g11, g12, g20, g21;
Off statistics;
Format nospaces;

#procedure rules
  id FFS(u?, v?) = u*PL + v*PR;
  id FFV(u?, v?, mu?, 1) = g(mu)*(u*PL + v*PR);
* Read against its stored order, a vector current has its chiralities exchanged and changes sign (Denner's rule).
  id FFV(u?, v?, mu?, -1) = -g(mu)*(v*PL + u*PR);
  repeat id once Slash(k1?, u?) = g(mu)*k1(mu) + u;
  id SSV(k1?, k2?, mu?) = k1(mu) - k2(mu);
  id UUV(u?, v?, k1?, k2?, mu?) = u*k1(mu) + v*k2(mu);
  id VVV(k1?, k2?, k3?, mu?, nu?, rho?) = d_(mu, nu)*(k1(rho) - k2(rho)) + d_(nu, rho)*(k2(mu) - k3(mu))
                                        + d_(rho, mu)*(k3(nu) - k1(nu));
  id VVVV(u?, v?, w?, mu?, nu?, rho?, sigma?) = u*d_(mu, nu)*d_(rho, sigma) + v*d_(mu, rho)*d_(nu, sigma)
                                              + w*d_(mu, sigma)*d_(nu, rho);
#endprocedure

* Takes the trace of a closed chain, or moves the projector of an open one to its right end.
#procedure chirality
  repeat;
    id PL*g(mu?) = g(mu)*PR;
    id PR*g(mu?) = g(mu)*PL;
    id PL*PR = 0;
    id PR*PL = 0;
    id PL*PL = PL;
    id PR*PR = PR;
  endrepeat;
  if (match(Closed));
    id Closed = 1;
    id PL = (1 - Gamma5)/2;
    id PR = (1 + Gamma5)/2;
*   FORM's e_ is i times the real tensor. Only with three vectors does gamma_5 meet a divergent integral. Its treatment
*   then changes a constant that is free of masses, and that cancels among the fermions of a theory without anomalies.
    id g(al?)*g(be?)*g(mu?)*g(nu?)*g(rho?)*g(sigma?)*Gamma5 =
        d_(al, be)*e_(mu, nu, rho, sigma) - d_(al, mu)*e_(be, nu, rho, sigma) + d_(be, mu)*e_(al, nu, rho, sigma)
      + d_(nu, rho)*e_(al, be, mu, sigma) - d_(nu, sigma)*e_(al, be, mu, rho) + d_(rho, sigma)*e_(al, be, mu, nu);
    id g(mu?)*g(nu?)*g(rho?)*g(sigma?)*Gamma5 = e_(mu, nu, rho, sigma);
    id Gamma5 = 0;
    multiply gi_(1);
    id g(mu?) = g_(1, mu);
  endif;
  tracen, 1;
  .sort
#endprocedure

* Contracts an open chain in D dimensions and puts it in the order P0, q, e2, P1.
#procedure order
  repeat;
    id g(mu?dummies)*g(mu?dummies) = D;
    id g(mu?dummies)*g(k1?) = 2*k1(mu) - g(k1)*g(mu);
    id g(k1?)*g(k1?) = k1.k1;
    id g(k1?{q, e2, P1})*g(P0) = 2*k1.P0 - g(P0)*g(k1);
    id g(k1?{e2, P1})*g(q) = 2*k1.q - g(q)*g(k1);
    id g(P1)*g(e2) = 2*P1.e2 - g(e2)*g(P1);
  endrepeat;
#endprocedure

* The two-point integral with denominators [q^2 - ma^2] [(q + p)^2 - mb^2], to rank 1 or transverse rank 2.
#procedure twopoint(p)
  totensor, functions, q, Loop;
  if (count(Loop, 1) == 0) multiply B0;
  id Loop(mu?) = B1*`p'(mu);
  id Loop(e0, e1) = B00*e0.e1;
#endprocedure

* Lines c, a, b carry q, q + P1, q + P1 + P0. A q^2 cancels line c and leaves a two-point integral in P0.
#procedure triangle
  id q.q = Cancelled + mc^2;
  if (count(Cancelled, 1));
    id Cancelled = 1;
    id q = q - P1;
    #call twopoint(P0)
  else;
    totensor, functions, q, Loop;
    if (count(Loop, 1) == 0) multiply C0;
    id Loop(mu?) = C1*P1(mu) + C2*(P0(mu) + P1(mu));
    id Loop(mu?, nu?) = C00*d_(mu, nu) + C11*P1(mu)*P1(nu) + C22*(P0(mu) + P1(mu))*(P0(nu) + P1(nu))
                      + C12*(P1(mu)*(P0(nu) + P1(nu)) + (P0(mu) + P1(mu))*P1(nu));
    id Loop(mu?, nu?, rho?) = C001*(d_(mu, nu)*P1(rho) + d_(nu, rho)*P1(mu) + d_(rho, mu)*P1(nu))
                            + C002*(d_(mu, nu)*k2(rho) + d_(nu, rho)*k2(mu) + d_(rho, mu)*k2(nu))
                            + C111*P1(mu)*P1(nu)*P1(rho) + C222*k2(mu)*k2(nu)*k2(rho)
                            + C112*(P1(mu)*P1(nu)*k2(rho) + P1(mu)*k2(nu)*P1(rho) + k2(mu)*P1(nu)*P1(rho))
                            + C122*(k2(mu)*k2(nu)*P1(rho) + k2(mu)*P1(nu)*k2(rho) + P1(mu)*k2(nu)*k2(rho));
    id k2 = P0 + P1;
  endif;
#endprocedure

#procedure bubble(p)
  id q.q = Cancelled + ma^2;
  if (count(Cancelled, 1));
    id Cancelled = Ab;
  else;
    #call twopoint(`p')
  endif;
#endprocedure

* r is 1 in dimensional regularisation and 0 in dimensional reduction.
#procedure fourdimensions
  id D = 4 - 2*eps;
  id eps*Aa = r*ma^2;
  id eps*Ab = r*mb^2;
  id eps*B0 = r;
  id eps*B1 = -r/2;
  id eps*B00 = r*((ma^2 + mb^2)/4 - s/12);
  id eps*C00 = r/4;
  id eps*C001 = -r/12;
  id eps*C002 = -r/12;
  id eps = 0;
#endprocedure

* Factor(n) marks form factor n of process.hpp.
#procedure vertexfactors
  #call order
  repeat;
    id Bar*g(P0) = -M0*Bar;
    id g(P1)*PL = M1*PR;
    id g(P1)*PR = M1*PL;
  endrepeat;
  id P0.P0 = M0^2;
  id P1.P1 = M1^2;
  id P0.P1 = (M2^2 - M0^2 - M1^2)/2;
  id e1.P1 = 0;
  id e2.P0 = -e2.P1;
  id Bar*g(e2)*PL = Factor(0);
  id Bar*g(e2)*PR = Factor(1);
  id e2.P1*Bar*PL = Factor(2);
  id e2.P1*Bar*PR = Factor(3);
  id Bar*PL = Factor(0);
  id Bar*PR = Factor(1);
  id e1.e2 = Factor(0);
  id e1.P0*e2.P1 = -Factor(1);
  id e_(e1, e2, P0, P1) = Factor(2);
  id e2.P1 = -Factor(0)/2;
  if (count(Factor, 1) == 0) multiply Factor(0);
#endprocedure

* The same for three vectors. Of the five structures with an epsilon tensor, two Schouten identities leave three,
* and one of those cancels in every diagram.
#procedure vectorfactors
  id e0.P0 = 0;
  id e1.P1 = 0;
  id e2.P0 = -e2.P1;
  id e1.P0*e_(e0, e2, P0, P1) = -e2.P1*e_(e0, e1, P0, P1) - M0^2*e_(e0, e1, e2, P1) + P0.P1*e_(e0, e1, e2, P0);
  id e0.P1*e_(e1, e2, P0, P1) = -e2.P1*e_(e0, e1, P0, P1) + P0.P1*e_(e0, e1, e2, P1) - M1^2*e_(e0, e1, e2, P0);
  id P0.P0 = M0^2;
  id P1.P1 = M1^2;
  id P0.P1 = (M2^2 - M0^2 - M1^2)/2;
  id e0.P1*e1.P0*e2.P1 = Factor(3)/8 - (M0^2*e1.e2*e0.P1 - M1^2*e0.e2*e1.P0 - M2^2*e0.e1*e2.P1)/2;
  id e1.e2*e0.P1 = (Factor(0) - Factor(1) - Factor(2))/2;
  id e0.e2*e1.P0 = -Factor(1)/2;
  id e0.e1*e2.P1 = -Factor(2)/2;
  id e_(e0, e1, e2, P0) = Factor(4);
  id e_(e0, e1, e2, P1) = Factor(5);
#endprocedure

* Leg 1 has momentum P1, and s is its square. The structures are those of generic_diagram.hpp.
#procedure selfenergyfactors
  id P1.P1 = s;
  id e1.P1 = 0;
  if (count(e1, 1)) id e0.P1 = 0;
  id Bar*g(P1)*PL = Factor(0);
  id Bar*g(P1)*PR = Factor(1);
  id Bar*PL = Factor(2);
  id Bar*PR = Factor(3);
  id e0.e1 = Factor(0);
  id e0.P1 = Factor(0);
  if (count(Factor, 1) == 0) multiply Factor(0);
#endprocedure

* The divided difference in s of an expression that is linear in s. B0, B1 and B00 then stand at the other s.
#procedure slope
  if (count(s, 1));
    id s*B0 = s*dB0 + B0;
    al s*B1 = s*dB1 + B1;
    al s*r = r;
  elseif (count(B0, 1, B1, 1, B00, 1));
    id B0 = dB0;
    id B1 = dB1;
    id B00 = dB00;
  else;
    discard;
  endif;
#endprocedure
