* Spin sums of the ten decays at tree level (Born...) and with one photon (Real...), in unitary gauge.
*
* The parent has momentum p0 and charge Q1 + Q2; the daughters p1, p2 and the photon k are outgoing.
* x0 = -2 p0.k, x1 = 2 p1.k and x2 = 2 p2.k are the denominators of the propagators beside the photon.
* Fermions have the coupling 1 or gamma^mu. A gamma5 in it flips the sign of m1, and the two do not interfere.

Symbols m0, m1, m2, x0, x1, x2, Q0, Q1, Q2, q, m, x;
Vectors p0, p1, p2, k, p, pin, pa, pb, pc;
Indices al, n0, n0c, n1, n1c, n2, n2c, r, rc, s, sc, mu, nu, rho, si;
CFunctions vector, polarisation, current, pair, triple, gauge;

* A scalar emits the photon.
#define J0 "(2*Q0*p0(al)/x0)"
#define J1 "(2*Q1*p1(al)/x1)"
#define J2 "(2*Q2*p2(al)/x2)"

* Spin sums of the parent, of a fermion and of an antifermion daughter, and their propagators times the charge.
#define U0 "(g_(1,p0) + m0*gi_(1))"
#define U1 "(g_(1,p1) + m1*gi_(1))"
#define V2 "(g_(1,p2) - m2*gi_(1))"
#define D0 "((g_(1,p0) - g_(1,k) + m0)*Q0/x0)"
#define D1 "((g_(1,p1) + g_(1,k) + m1)*Q1/x1)"
#define D2 "((g_(1,p2) + g_(1,k) - m2)*Q2/x2)"
#define A "g_(1,al)"

#define E0 "polarisation(p0,m0,n0,n0c)"
#define E1 "polarisation(p1,m1,n1,n1c)"
#define E2 "polarisation(p2,m2,n2,n2c)"
* The parent counts as an outgoing vector of momentum pin = -p0.
#define W0 "pin,m0,x0,-Q0"
#define W1 "p1,m1,x1,Q1"
#define W2 "p2,m2,x2,Q2"

Local BornSSS = 1;
Local RealSSS = -(`J0' + `J1' + `J2')^2;

Local BornFFS = `U1'*`U0';
Local RealFFS = -`U1'*(`D0'*`A' + `A'*`D1' + `J2')*`U0'*(`A'*`D0' + `D1'*`A' + `J2');

Local BornSFF = `U1'*`V2';
Local RealSFF = -`U1'*(`J0' + `A'*`D1' + `D2'*`A')*`V2'*(`J0' + `D1'*`A' + `A'*`D2');

Local BornFFV = `E2'*`U1'*g_(1,n2)*`U0'*g_(1,n2c);
Local RealFFV = -`E2'*`U1'*(g_(1,n2)*`D0'*`A' + `A'*`D1'*g_(1,n2) + vector(`W2',n2,r,s)*g_(1,r))
                     *`U0'*(`A'*`D0'*g_(1,n2c) + g_(1,n2c)*`D1'*`A' + vector(`W2',n2c,rc,sc)*g_(1,rc));

Local BornSSV = `E2'*(p0(n2) + p1(n2))*(p0(n2c) + p1(n2c));
Local RealSSV = -`E2'*current(n2,r,s)*current(n2c,rc,sc);

Local BornSVV = `E1'*`E2'*d_(n1,n2)*d_(n1c,n2c);
Local RealSVV = -`E1'*`E2'*(`J0'*d_(n1,n2) + vector(`W1',n1,n2,s) + vector(`W2',n2,n1,s))
                          *(`J0'*d_(n1c,n2c) + vector(`W1',n1c,n2c,sc) + vector(`W2',n2c,n1c,sc));

Local BornVFF = `E0'*`U1'*g_(1,n0)*`V2'*g_(1,n0c);
Local RealVFF = -`E0'*`U1'*(vector(`W0',n0,r,s)*g_(1,r) + `A'*`D1'*g_(1,n0) + g_(1,n0)*`D2'*`A')
                     *`V2'*(vector(`W0',n0c,rc,sc)*g_(1,rc) + g_(1,n0c)*`D1'*`A' + `A'*`D2'*g_(1,n0c));

Local BornVSS = `E0'*(p1(n0) - p2(n0))*(p1(n0c) - p2(n0c));
Local RealVSS = -`E0'*pair(n0,r,s)*pair(n0c,rc,sc);

Local BornVSV = `E0'*`E2'*d_(n0,n2)*d_(n0c,n2c);
Local RealVSV = -`E0'*`E2'*(`J1'*d_(n0,n2) + vector(`W0',n0,n2,s) + vector(`W2',n2,n0,s))
                          *(`J1'*d_(n0c,n2c) + vector(`W0',n0c,n2c,sc) + vector(`W2',n2c,n0c,sc));

Local BornVVV = `E0'*`E1'*`E2'*gauge(pin,p1,p2,n0,n1,n2)*gauge(pin,p1,p2,n0c,n1c,n2c);
Local RealVVV = -`E0'*`E1'*`E2'*triple(n0,n1,n2,r,s)*triple(n0c,n1c,n2c,rc,sc);

* V -> S S + photon and V -> V V + photon; the last terms are the four-point vertices.
id pair(mu?,nu?,si?) = vector(`W0',mu,nu,si)*(p1(nu) - p2(nu)) + `J1'*(p1(mu) + k(mu) - p2(mu))
                     + `J2'*(p1(mu) - p2(mu) - k(mu)) - (Q1 - Q2)*d_(al,mu);
id triple(mu?,nu?,rho?,r?,si?) = vector(`W0',mu,r,si)*gauge(pin + k,p1,p2,r,nu,rho)
                               + vector(`W1',nu,r,si)*gauge(pin,p1 + k,p2,mu,r,rho)
                               + vector(`W2',rho,r,si)*gauge(pin,p1,p2 + k,mu,nu,r)
                               + (Q0 + Q1)*d_(mu,nu)*d_(al,rho) - (Q1 - Q2)*d_(nu,rho)*d_(al,mu)
                               - (Q2 + Q0)*d_(rho,mu)*d_(al,nu);
id gauge(pa?,pb?,pc?,mu?,nu?,rho?) = d_(mu,nu)*(pa(rho) - pb(rho)) + d_(nu,rho)*(pb(mu) - pc(mu))
                                   + d_(rho,mu)*(pc(nu) - pa(nu));

* S -> S V + photon; the last term is the four-point vertex.
id current(mu?,nu?,si?) = `J0'*(p0(mu) - k(mu) + p1(mu)) + `J1'*(p0(mu) + p1(mu) + k(mu))
                        + vector(`W2',mu,nu,si)*(p0(nu) + p1(nu)) - (Q0 + Q1)*d_(al,mu);

* An outgoing vector (index mu) emits through the Yang-Mills vertex, so with g = 2; nu joins the decay vertex.
id vector(p?,m?,x?,q?,mu?,nu?,si?) = q/x*(2*p(al)*d_(mu,si) + (k(si) - p(si))*d_(al,mu) - 2*k(mu)*d_(al,si))
                                   *(d_(si,nu) - (p(si) + k(si))*(p(nu) + k(nu))/m^2);
id polarisation(p?,m?,mu?,nu?) = -d_(mu,nu) + p(mu)*p(nu)/m^2;
trace4,1;
.sort

id Q0 = Q1 + Q2;
id pin = -p0;
id p0 = p1 + p2 + k;
id k.k = 0;
id p1.p1 = m1^2;
id p2.p2 = m2^2;
id p1.k = x1/2;
id p2.k = x2/2;
id p1.p2 = (m0^2 - m1^2 - m2^2 - x1 - x2)/2;
.sort
