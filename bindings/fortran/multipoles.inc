C     multipoles for fixed-form Fortran. INCLUDE this file after any
C     IMPLICIT statement. The subroutines can be called without it, but
C     with it they link under -fno-underscoring, and the compiler
C     refuses an argument of the wrong type or width.
C     Begin generated code: `make header` rewrites it.
      INTERFACE
      SUBROUTINE MULTIPOLES_MU(ORDER, N, W, MU, IERR)
     &  BIND(C, NAME='multipoles_mu_')
        USE, INTRINSIC :: ISO_C_BINDING
        INTEGER(C_INT32_T) ORDER
        INTEGER(C_INT32_T) N
        COMPLEX(C_DOUBLE_COMPLEX) W(*)
        REAL(C_DOUBLE) MU(*)
        INTEGER(C_INT32_T) IERR
      END SUBROUTINE
      SUBROUTINE MULTIPOLES_QUADRUPOLE(N, W, RHO, GAMMA, A, IERR)
     &  BIND(C, NAME='multipoles_quadrupole_')
        USE, INTRINSIC :: ISO_C_BINDING
        INTEGER(C_INT32_T) N
        COMPLEX(C_DOUBLE_COMPLEX) W(*)
        REAL(C_DOUBLE) RHO
        REAL(C_DOUBLE) GAMMA
        REAL(C_DOUBLE) A(*)
        INTEGER(C_INT32_T) IERR
      END SUBROUTINE
      SUBROUTINE MULTIPOLES_HEXADECAPOLE(N, W, RHO, GAMMA, A, IERR)
     &  BIND(C, NAME='multipoles_hexadecapole_')
        USE, INTRINSIC :: ISO_C_BINDING
        INTEGER(C_INT32_T) N
        COMPLEX(C_DOUBLE_COMPLEX) W(*)
        REAL(C_DOUBLE) RHO
        REAL(C_DOUBLE) GAMMA
        REAL(C_DOUBLE) A(*)
        INTEGER(C_INT32_T) IERR
      END SUBROUTINE
      SUBROUTINE MULTIPOLES_IMAGES(S, Q, X, Y, CAPACITY, Z, N, IERR)
     &  BIND(C, NAME='multipoles_images_')
        USE, INTRINSIC :: ISO_C_BINDING
        REAL(C_DOUBLE) S
        REAL(C_DOUBLE) Q
        REAL(C_DOUBLE) X
        REAL(C_DOUBLE) Y
        INTEGER(C_INT32_T) CAPACITY
        COMPLEX(C_DOUBLE_COMPLEX) Z(*)
        INTEGER(C_INT32_T) N
        INTEGER(C_INT32_T) IERR
      END SUBROUTINE
      SUBROUTINE MULTIPOLES_W(S, Q, ORDER, N, Z, W, IERR)
     &  BIND(C, NAME='multipoles_w_')
        USE, INTRINSIC :: ISO_C_BINDING
        REAL(C_DOUBLE) S
        REAL(C_DOUBLE) Q
        INTEGER(C_INT32_T) ORDER
        INTEGER(C_INT32_T) N
        COMPLEX(C_DOUBLE_COMPLEX) Z(*)
        COMPLEX(C_DOUBLE_COMPLEX) W(*)
        INTEGER(C_INT32_T) IERR
      END SUBROUTINE
      SUBROUTINE MULTIPOLES_EXPAND(S, Q, ORDER, N, X, Y, RHO, GAMMA, A,
     &  IERR)
     &  BIND(C, NAME='multipoles_expand_')
        USE, INTRINSIC :: ISO_C_BINDING
        REAL(C_DOUBLE) S
        REAL(C_DOUBLE) Q
        INTEGER(C_INT32_T) ORDER
        INTEGER(C_INT32_T) N
        REAL(C_DOUBLE) X(*)
        REAL(C_DOUBLE) Y(*)
        REAL(C_DOUBLE) RHO
        REAL(C_DOUBLE) GAMMA
        REAL(C_DOUBLE) A(*)
        INTEGER(C_INT32_T) IERR
      END SUBROUTINE
      SUBROUTINE MULTIPOLES_MAGNIFY(S, Q, N, X, Y, RHO, GAMMA,
     &  TOLERANCE, A, OUTCOME, IERR)
     &  BIND(C, NAME='multipoles_magnify_')
        USE, INTRINSIC :: ISO_C_BINDING
        REAL(C_DOUBLE) S
        REAL(C_DOUBLE) Q
        INTEGER(C_INT32_T) N
        REAL(C_DOUBLE) X(*)
        REAL(C_DOUBLE) Y(*)
        REAL(C_DOUBLE) RHO
        REAL(C_DOUBLE) GAMMA
        REAL(C_DOUBLE) TOLERANCE
        REAL(C_DOUBLE) A(*)
        INTEGER(C_INT32_T) OUTCOME(*)
        INTEGER(C_INT32_T) IERR
      END SUBROUTINE
      SUBROUTINE MULTIPOLES_BINARY(S, Q, X, Y, RHO, GAMMA, TOLERANCE, A,
     &  IERR)
     &  BIND(C, NAME='multipoles_binary_')
        USE, INTRINSIC :: ISO_C_BINDING
        REAL(C_DOUBLE) S
        REAL(C_DOUBLE) Q
        REAL(C_DOUBLE) X
        REAL(C_DOUBLE) Y
        REAL(C_DOUBLE) RHO
        REAL(C_DOUBLE) GAMMA
        REAL(C_DOUBLE) TOLERANCE
        REAL(C_DOUBLE) A
        INTEGER(C_INT32_T) IERR
      END SUBROUTINE
      SUBROUTINE MULTIPOLES_GRADIENT(S, Q, N, X, Y, RHO, GAMMA,
     &  TOLERANCE, A, DA, OUTCOME, IERR)
     &  BIND(C, NAME='multipoles_gradient_')
        USE, INTRINSIC :: ISO_C_BINDING
        REAL(C_DOUBLE) S
        REAL(C_DOUBLE) Q
        INTEGER(C_INT32_T) N
        REAL(C_DOUBLE) X(*)
        REAL(C_DOUBLE) Y(*)
        REAL(C_DOUBLE) RHO
        REAL(C_DOUBLE) GAMMA
        REAL(C_DOUBLE) TOLERANCE
        REAL(C_DOUBLE) A(*)
        REAL(C_DOUBLE) DA(*)
        INTEGER(C_INT32_T) OUTCOME(*)
        INTEGER(C_INT32_T) IERR
      END SUBROUTINE
      SUBROUTINE MULTIPOLES_CENTROID(S, Q, N, X, Y, RHO, GAMMA,
     &  TOLERANCE, A, CENTROID, OUTCOME, IERR)
     &  BIND(C, NAME='multipoles_centroid_')
        USE, INTRINSIC :: ISO_C_BINDING
        REAL(C_DOUBLE) S
        REAL(C_DOUBLE) Q
        INTEGER(C_INT32_T) N
        REAL(C_DOUBLE) X(*)
        REAL(C_DOUBLE) Y(*)
        REAL(C_DOUBLE) RHO
        REAL(C_DOUBLE) GAMMA
        REAL(C_DOUBLE) TOLERANCE
        REAL(C_DOUBLE) A(*)
        COMPLEX(C_DOUBLE_COMPLEX) CENTROID(*)
        INTEGER(C_INT32_T) OUTCOME(*)
        INTEGER(C_INT32_T) IERR
      END SUBROUTINE
      END INTERFACE
C     End generated code.
