C     Every FORTRAN 77 subroutine, then the reference rows.
      PROGRAM LEGACY
      IMPLICIT NONE
      INCLUDE 'multipoles.inc'
      DOUBLE PRECISION A(3), B(1), C(2), DA(6), MU(3,5), X(1), Y(1)
      DOUBLE PRECISION S, Q, RHO, R(4), ONE, XS, YS
      COMPLEX*16 Z(5), W(2:6,5), V(2:4,5), CENTRE(1)
      INTEGER N, IERR, HOW(1), I
      DATA S, Q, RHO, X, Y /1.7D0, 0.2D0, 0.01D0, 0.5D0, 0D0/

      CALL MULTIPOLES_IMAGES(S, Q, 0.5D0, 0D0, 5, Z, N, IERR)
      CALL CHECK(IERR, DBLE(N), 5D0, 0D0)
      CALL MULTIPOLES_W(S, Q, 4, N, Z, W, IERR)
      CALL MULTIPOLES_HEXADECAPOLE(N, W, RHO, 0D0, A, IERR)
      CALL CHECK(IERR, A(3), 6.18172648D0, 1D-9)
      CALL MULTIPOLES_W(S, Q, 2, N, Z, V, IERR)
      CALL MULTIPOLES_QUADRUPOLE(N, V, RHO, 0D0, C, IERR)
      CALL CHECK(IERR, C(2), 6.17629262D0, 1D-9)
      CALL MULTIPOLES_MU(4, N, W, MU, IERR)
      CALL CHECK(IERR, MU(1,5), 1 / (1 - ABS(W(2,5))**2), 1D-12)
      CALL MULTIPOLES_EXPAND(S, Q, 0, 1, X, Y, RHO, 0D0, B, IERR)
      CALL CHECK(IERR, B(1), 6.08605972D0, 1D-9)
      CALL MULTIPOLES_GRADIENT(S, Q, 1, X, Y, RHO, 0D0, 1D-7, B, DA,
     &                         HOW, IERR)
      CALL CHECK(IERR, B(1), 6.18223286D0, 1D-7)
      CALL MULTIPOLES_CENTROID(S, Q, 1, X, Y, RHO, 0D0, 1D-7, B,
     &                         CENTRE, HOW, IERR)
      CALL CHECK(IERR, DBLE(HOW(1)), 100D0, 0D0)
      CALL MULTIPOLES_BINARY(S, Q, 0.5D0, 0D0, -RHO, 0D0, 1D-4, ONE,
     &                       IERR)
      CALL CHECK(0, DBLE(IERR), -4D0, 0D0)
      CALL MULTIPOLES_IMAGES(S, -Q, 0.5D0, 0D0, 5, Z, N, IERR)
      CALL CHECK(0, DBLE(IERR), -8D0, 0D0)

      CALL HANDLE
      CALL MAPS

      OPEN (10, FILE='tests/data/binary.csv', STATUS='OLD')
      READ (10, *)
      DO 10 I = 1, 995
         READ (10, *) S, Q, XS, YS, RHO, R
         X(1) = XS
         Y(1) = YS
         CALL MULTIPOLES_IMAGES(S, Q, XS, YS, 5, Z, N, IERR)
         CALL CHECK(IERR, DBLE(N), R(1), 0D0)
         CALL MULTIPOLES_BINARY(S, Q, XS, YS, RHO, 0D0, 1D-4, ONE, IERR)
         CALL CHECK(IERR, ONE, R(3), 1D-4)
         CALL MULTIPOLES_MAGNIFY(S, Q, 1, X, Y, RHO, 1D0, 1D-4, B, HOW,
     &                           IERR)
         CALL CHECK(IERR, B(1), R(4), 1D-4)
   10 CONTINUE
      END

C     The subroutines that keep a lens.
      SUBROUTINE HANDLE
      IMPLICIT NONE
      INCLUDE 'multipoles.inc'
      DOUBLE PRECISION S(2), X(2), Y(2), MASS(2), LAW(2), A(2), DA(13,2)
      DOUBLE PRECISION ONE
      COMPLEX*16 AT(2,2), CENTRE(2)
      INTEGER*8 LENS(4)
      INTEGER IERR, HOW(2), I, N
      DATA S, X, Y, LAW /1.7D0, -1.7D0, 0.5D0, -0.5D0, 4*0D0/

      CALL MULTIPOLES_SINGLE(0D0, 0.1D0, 0D0, 1D-8, ONE, IERR)
      CALL CHECK(IERR, ONE, SQRT(401D0), 1D-8)
      MASS(1) = 1 / 1.2D0
      MASS(2) = 0.2D0 / 1.2D0
      DO 10 I = 1, 2
         AT(1,I) = -S(I) * MASS(2)
         AT(2,I) = S(I) * MASS(1)
   10 CONTINUE
      CALL MULTIPOLES_LENS_NEW_BINARY(S(1), 0.2D0, LENS(1), IERR)
      CALL MULTIPOLES_LENS_NEW(2, MASS, AT, 0D0, 0D0, 0D0, LENS(2),
     &                         IERR)
      CALL MULTIPOLES_LENS_NEW_BINARY_MOVING(2, S, 0.2D0, LENS(3), IERR)
      CALL MULTIPOLES_LENS_NEW_MOVING(2, 2, MASS, AT, 0D0, 0D0, 0D0,
     &                                LENS(4), IERR)
      DO 20 I = 1, 4
         N = (I + 1) / 2
         CALL MULTIPOLES_LENS_MAGNIFY(LENS(I), N, X, Y, 0.01D0, 1, 2,
     &                                LAW, 1D-7, A, HOW, IERR)
         CALL CHECK(IERR, A(N), 6.18223286D0, 1D-7)
         CALL MULTIPOLES_LENS_MAGNIFY_WITHIN(LENS(I), N, X, Y, 0.01D0,
     &        1, 2, LAW, 1, 1D-8, 1D-5, A, HOW, IERR)
         CALL CHECK(IERR, A(N), 6.18223286D0, 2D-6)
         CALL MULTIPOLES_LENS_EXPAND(LENS(I), 0, N, X, Y, 0D0, 0D0, A,
     &                               IERR)
         CALL CHECK(IERR, A(N), 6.08605972D0, 1D-9)
         CALL MULTIPOLES_LENS_GRADIENT(LENS(I), N, X, Y, 0.01D0, 0D0,
     &                                 1D-7, A, DA, HOW, IERR)
         CALL CHECK(IERR, A(N), 6.18223286D0, 1D-7)
         CALL MULTIPOLES_LENS_CENTROID(LENS(I), N, X, Y, 0D0, 0D0, 1D-7,
     &                                 A, CENTRE, HOW, IERR)
         CALL CHECK(IERR, A(N), 6.08605972D0, 1D-9)
         CALL MULTIPOLES_LENS_FREE(LENS(I), IERR)
         CALL MULTIPOLES_LENS_EXPAND(LENS(I), 0, N, X, Y, 0D0, 0D0, A,
     &                               IERR)
         CALL CHECK(0, DBLE(IERR), -1D0, 0D0)
   20 CONTINUE
      END

C     A map outlives its lens.
      SUBROUTINE MAPS
      IMPLICIT NONE
      INCLUDE 'multipoles.inc'
      DOUBLE PRECISION X(300), Y(300), A(300)
      INTEGER*8 LENS, MAP
      INTEGER IERR
      DATA X, Y /300*0.5D0, 300*0D0/

      CALL MULTIPOLES_LENS_NEW_BINARY(1.7D0, 0.2D0, LENS, IERR)
      CALL MULTIPOLES_MAP_NEW(LENS, 0.01D0, 0D0, 1D-5, MAP, IERR)
      CALL MULTIPOLES_LENS_FREE(LENS, IERR)
      CALL MULTIPOLES_MAP_MAGNIFY(MAP, 300, X, Y, A, IERR)
      CALL CHECK(IERR, A(300), 6.18223286D0, 1D-5)
      CALL MULTIPOLES_MAP_FREE(MAP, IERR)
      CALL MULTIPOLES_MAP_MAGNIFY(MAP, 300, X, Y, A, IERR)
      CALL CHECK(0, DBLE(IERR), -1D0, 0D0)
      END

      SUBROUTINE CHECK(IERR, FOUND, WANTED, TOL)
      IMPLICIT NONE
      INTEGER IERR
      DOUBLE PRECISION FOUND, WANTED, TOL
      IF (IERR .EQ. 0 .AND. ABS(FOUND / WANTED - 1) .LE. TOL) RETURN
      PRINT *, 'failed: ', IERR, FOUND, WANTED
      STOP 1
      END
