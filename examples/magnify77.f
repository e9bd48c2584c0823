C     gfortran -std=legacy magnify77.f -lmultipoles
      PROGRAM MAG
      DOUBLE PRECISION A
      INTEGER IERR
C     S, Q, X, Y, RHO, GAMMA, TOLERANCE
      CALL MULTIPOLES_BINARY(1.7D0, 0.2D0, 0.5D0, 0D0, 0.01D0, 0D0,
     &                       1D-7, A, IERR)
      IF (IERR .NE. 0) STOP 1
      PRINT '(F8.5)', A
      END
