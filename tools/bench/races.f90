! Lesson 04's two races as plain loops: the speed that Python cannot pass.
! Prints, for each, the mean seconds of a run and then the final state.
program races
  implicit none
  integer, parameter :: dp = kind(1d0), nx = 301, repeats = 20
  real(dp) :: u(0:nx), start, finish, r, total
  integer :: scheme, k, j

  do scheme = 1, 2
    call cpu_time(start)
    do k = 1, repeats
      u = [(merge(1d0, 0d0, 4*j > nx .and. 4*j < 3*nx), j = 0, nx)]
      r = merge(0.45d0, 50d0, scheme == 1)
      total = 0.5d0*nx**2/r
      call advance(r, int(total))
      call advance(r*(total - int(total)), 1)
    end do
    call cpu_time(finish)
    print '(*(es25.16e3))', (finish - start)/repeats, u
  end do

contains

  subroutine advance(r, steps)
    real(dp), intent(in) :: r
    integer, intent(in) :: steps
    if (scheme == 1) call explicit_steps(r, steps)
    if (scheme == 2) call implicit_steps(r, steps)
  end subroutine

  subroutine explicit_steps(r, steps)
    real(dp), intent(in) :: r
    integer, intent(in) :: steps
    integer :: n
    do n = 1, steps
      u(1:nx-1) = r*(u(0:nx-2) + u(2:nx)) + (1 - 2*r)*u(1:nx-1)
    end do
  end subroutine

  subroutine implicit_steps(r, steps)
    real(dp), intent(in) :: r
    integer, intent(in) :: steps
    real(dp) :: inverse(0:nx-1), m(0:nx-1)
    integer :: n, i
    m(0) = 0
    do i = 1, nx - 1
      inverse(i) = 1/(1 + 2*r + r*m(i-1))
      m(i) = -r*inverse(i)
    end do
    do n = 1, steps
      do i = 2, nx - 1
        u(i) = u(i) - m(i-1)*u(i-1)
      end do
      do i = nx - 1, 1, -1
        u(i) = u(i)*inverse(i) - m(i)*u(i+1)
      end do
    end do
  end subroutine
end program
