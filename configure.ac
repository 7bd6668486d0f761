AC_INIT([tlsim], [1.0.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_SRCDIR([src/cli/main.c])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall -Wno-portability])
AM_SILENT_RULES([yes])

: ${CFLAGS="-O2 -g"}
AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB

dnl Everything that is missing is named at the end, by its Debian package.
missing=
AC_DEFUN([TLSIM_MISSING], [case " $missing " in *" $1 "*) ;; *) missing="$missing $1" ;; esac])

AC_CHECK_PROG([FLEX], [flex], [flex])
AS_IF([test -z "$FLEX"], [TLSIM_MISSING([flex])])
AC_CHECK_PROG([BISON], [bison], [bison])
AS_IF([test -z "$BISON"], [TLSIM_MISSING([bison])])

dnl TLSIM_FLAG(flag) adds a compiler flag where it is understood.
AC_DEFUN([TLSIM_FLAG], [
  AC_MSG_CHECKING([whether $CC takes $1])
  kept_cflags=$CFLAGS
  CFLAGS="$CFLAGS -Werror $1"
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM()], [TLSIM_CFLAGS="$TLSIM_CFLAGS $1"; AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])])
  CFLAGS=$kept_cflags])
dnl Inline complex arithmetic, fused multiply-add, and loops of any length in vector instructions.
TLSIM_FLAG([-fcx-fortran-rules])
TLSIM_FLAG([-ffp-contract=fast])
TLSIM_FLAG([-fno-math-errno])
TLSIM_FLAG([-fvect-cost-model=dynamic])
AC_SUBST([TLSIM_CFLAGS])

AC_MSG_CHECKING([whether vector instructions can be chosen at run time])
AC_LINK_IFELSE([AC_LANG_PROGRAM([[
#ifdef __clang__
#error clang accepts the attribute but does not dispatch on it
#endif
__attribute__((target_clones("arch=x86-64-v3", "default"))) static int zero(void) { return 0; }]], [[return zero();]])],
  [AC_DEFINE([HAVE_TARGET_CLONES]) AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])])

AC_SEARCH_LIBS([cexp], [m])
AC_SEARCH_LIBS([pthread_create], [pthread])
AC_SEARCH_LIBS([zgeev_], [lapack openblas], [], [TLSIM_MISSING([liblapack-dev])])
AC_CHECK_HEADER([fftw3.h], [], [TLSIM_MISSING([libfftw3-dev])])
AC_SEARCH_LIBS([fftw_execute], [fftw3], [], [TLSIM_MISSING([libfftw3-dev])])
AC_SEARCH_LIBS([fftw_make_planner_thread_safe], [fftw3_threads], [], [TLSIM_MISSING([libfftw3-dev])])

for folder in /usr/include/suitesparse /usr/local/include/suitesparse; do
  AS_IF([test -f "$folder/klu.h"], [CPPFLAGS="$CPPFLAGS -isystem $folder"; break])
done
AC_CHECK_HEADER([klu.h], [], [TLSIM_MISSING([libsuitesparse-dev])])
AC_SEARCH_LIBS([klu_z_factor], [klu], [], [TLSIM_MISSING([libsuitesparse-dev])])

dnl SUNDIALS 7 keeps its context in sundials_core; in version 6 it is in each solver's library.
AC_CHECK_HEADER([ida/ida.h], [], [TLSIM_MISSING([libsundials-dev])])
AC_SEARCH_LIBS([SUNContext_Create], [sundials_core sundials_ida], [], [TLSIM_MISSING([libsundials-dev])])
AC_SEARCH_LIBS([IDACreate], [sundials_ida], [], [TLSIM_MISSING([libsundials-dev])])
AC_SEARCH_LIBS([N_VNew_Serial], [sundials_nvecserial], [], [TLSIM_MISSING([libsundials-dev])])
AC_SEARCH_LIBS([SUNSparseMatrix], [sundials_sunmatrixsparse], [], [TLSIM_MISSING([libsundials-dev])])

AS_IF([test -n "$missing"], [AC_MSG_ERROR([missing packages, by their Debian names:$missing])])

dnl Loading a dozen shared libraries takes longer than a small circuit does, so the program links their archives.
AC_ARG_ENABLE([archives], [AS_HELP_STRING([--disable-archives], [link the numerical libraries dynamically])])
AS_IF([test "$enable_archives" != no], [
  AC_MSG_CHECKING([whether the numerical libraries link as archives])
  shared_libs=$LIBS
  numerical=$(echo " $LIBS " | sed 's/ -lm / /; s/ -lpthread / /')
  ARCHIVES="-Wl,-Bstatic $numerical -lamd -lcolamd -lbtf -lsuitesparseconfig -lblas -lgfortran -lquadmath"
  ARCHIVES="$ARCHIVES -Wl,-Bdynamic -static-libgcc -Wl,--as-needed"
  LIBS="$ARCHIVES $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[char zgeev_(void), dgelsy_(void), klu_analyze(void), IDACreate(void);
    char fftw_make_planner_thread_safe(void);]],
    [[return zgeev_() + dgelsy_() + klu_analyze() + IDACreate() + fftw_make_planner_thread_safe();]])],
    [AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no]); ARCHIVES=])
  LIBS=$shared_libs])
AC_SUBST([ARCHIVES])

AC_CHECK_HEADER([cmocka.h], [have_cmocka=yes], [AC_MSG_WARN([make check needs the package libcmocka-dev])], [
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>])
AC_CHECK_PROG([GNUPLOT], [gnuplot], [gnuplot])
AS_IF([test -z "$GNUPLOT"], [AC_MSG_WARN([plots need the package gnuplot])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
