#pragma once

// Elementary functions from + - * / and sqrt alone, which IEEE 754 fixes to the last bit. libm's differ
// between CPUs and versions, and a last bit can reach a pixel. All are good to about 1e-15.

namespace rastr {

inline constexpr double pi = 3.14159265358979323846;
// Steps of this angle spread points round a circle as evenly as any can.
inline constexpr double golden_angle_degrees = 137.50776405003785;

// Exact at multiples of 90 degrees.
double sin_degrees(double degrees);
double cos_degrees(double degrees);
double tan_degrees(double degrees);
double atan2_degrees(double y, double x);

double portable_log2(double x);  // x > 0
double portable_exp2(double x);
double portable_pow(double base, double exponent);  // 0 when base <= 0

}  // namespace rastr
