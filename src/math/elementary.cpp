#include "math/elementary.h"

#include <algorithm>
#include <cmath>

namespace rastr {
namespace {

constexpr double ln2 = 0.69314718055994530942;

// The Taylor series of cos x (first = 1) or of sin x / x (first = 2), for |x| <= pi / 4.
double alternating_series(double x, int first) {
  double sum = 1;
  for (int n = first + 16; n >= first; n -= 2) sum = 1 - sum * x * x / (n * (n + 1));
  return sum;
}

double shifted_sine(double degrees, int quarter_turns) {
  if (!std::isfinite(degrees)) return 0;
  const double within_turn = std::fmod(degrees, 360.0);
  const double quarters = std::round(within_turn / 90);
  const double x = (within_turn - 90 * quarters) * (pi / 180);
  const int quadrant = (static_cast<int>(quarters) + quarter_turns) & 3;
  const double value = (quadrant & 1) != 0 ? alternating_series(x, 1) : x * alternating_series(x, 2);
  return quadrant >= 2 ? 0 - value : value;
}

// x + step x / 3 + step^2 x / 5 + ...: atan x for step = -x^2, atanh x for step = x^2.
double odd_series(double x, double step) {
  double sum = 0;
  for (int n = 25; n >= 1; n -= 2) sum = 1.0 / n + step * sum;
  return x * sum;
}

}  // namespace

double sin_degrees(double degrees) {
  return shifted_sine(degrees, 0);
}

double cos_degrees(double degrees) {
  return shifted_sine(degrees, 1);
}

double tan_degrees(double degrees) {
  return sin_degrees(degrees) / cos_degrees(degrees);
}

double atan2_degrees(double y, double x) {
  const double larger = std::max(std::abs(x), std::abs(y));
  if (larger == 0) return 0;
  double t = std::min(std::abs(x), std::abs(y)) / larger;
  // Halving the angle twice brings the tangent under 0.2, where the series is short.
  for (int i = 0; i < 2; ++i) t /= 1 + std::sqrt(1 + t * t);
  double degrees = 4 * odd_series(t, -t * t) * (180 / pi);
  if (std::abs(y) > std::abs(x)) degrees = 90 - degrees;
  if (x < 0) degrees = 180 - degrees;
  return y < 0 ? -degrees : degrees;
}

double portable_log2(double x) {
  int exponent = 0;
  double mantissa = std::frexp(x, &exponent);
  if (mantissa < 0.7071067811865476) {
    mantissa *= 2;
    --exponent;
  }
  const double t = (mantissa - 1) / (mantissa + 1);
  return exponent + odd_series(t, t * t) * (2 / ln2);
}

double portable_exp2(double x) {
  if (!(x > -1100)) return 0;
  const double whole = std::round(std::min(x, 1100.0));
  const double y = (std::min(x, 1100.0) - whole) * ln2;
  double sum = 1;
  for (int n = 14; n >= 1; --n) sum = 1 + sum * y * (1.0 / n);
  return std::ldexp(sum, static_cast<int>(whole));
}

double portable_pow(double base, double exponent) {
  return base > 0 ? portable_exp2(exponent * portable_log2(base)) : 0;
}

}  // namespace rastr
