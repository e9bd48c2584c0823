// Written by record_peer.py. After each call: what it returned, astrox1, astrox2 and Tol.
RECORDED(BinaryMag2(0.8, 0.1, 0.01, 0.01, 0.01), 18.2834435774, 0, 0, 0.01);
vbm.Tol = 1e-4;
RECORDED(BinaryMag0(0.8, 0.1, 0.01, 0.01), 18.18544836, 0, 0, 0.0001);
RECORDED(BinaryMag(0.8, 0.1, 0.01, 0.01, 0.01, 1e-4), 18.2833817779, 0, 0, 0.0001);
vbm.a1 = 0.6;
RECORDED(BinaryMagDark(0.9, 0.05, 0.1, 0.1, 0.05, 0.6, 1e-5), 6.88429912853, 0, 0, 0.0001);
RECORDED(BinaryMag2(0.9, 0.05, 0.1, 0.1, 0.05), 6.88430226855, 0, 0, 0.0001);
RECORDED(ESPLMagDark(0.1, 0.08, 0.6), 11.0085781009, 0, 0, 0.0001);
RECORDED(ESPLMag2(0.1, 0.08), 11.0085781009, 0, 0, 0.0001);
RECORDED(ESPLMag(0.1, 0.08), 11.1423917602, 0, 0, 0.0001);
