package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;

/** The mathematics on floating numbers that plans have no names for. */
final class FloatingFunctions extends Section {
  private static final double SINE_OF_30 = Math.sin(Math.toRadians(30));
  private static final double VERSINE_OF_60 = 1 - Math.cos(Math.toRadians(60));

  /** From here on the square of a number hides a 1 beside it. */
  private static final double HUGE = 0x1p28;

  @Override
  void defineAll() {
    total("sinh(double) double", a -> Math.sinh(a.real(0)));
    total("cosh(double) double", a -> Math.cosh(a.real(0)));
    total("tanh(double) double", a -> Math.tanh(a.real(0)));
    total("asinh(double) double", a -> Math.copySign(areaSine(Math.abs(a.real(0))), a.real(0)));
    strict("acosh(double) double", a -> areaCosine(within(a.real(0), 1, Double.POSITIVE_INFINITY)));
    strict(
        "atanh(double) double",
        a -> (Math.log1p(within(a.real(0), -1, 1)) - Math.log1p(-a.real(0))) / 2);
    strict("cot(double) double", a -> 1 / Math.tan(finite(a.real(0))));
    strict("sind(double) double", a -> sine(finite(a.real(0))));
    strict("cosd(double) double", a -> cosine(finite(a.real(0))));
    strict(
        "tand(double) double", a -> ratio(sine(finite(a.real(0))), cosine(a.real(0)), a.real(0)));
    strict(
        "cotd(double) double", a -> ratio(cosine(finite(a.real(0))), sine(a.real(0)), a.real(0)));
    strict(
        "asind(double) double",
        a -> Math.copySign(arcSine(Math.abs(within(a.real(0), -1, 1))), a.real(0)));
    strict("acosd(double) double", a -> arcCosine(within(a.real(0), -1, 1)));
    total("atand(double) double", a -> Math.atan(a.real(0)) / Math.atan(1) * 45);
    total(
        "atan2d(double, double) double", a -> Math.atan2(a.real(0), a.real(1)) / Math.atan(1) * 45);
    strict("width_bucket(double, double, double, int) int", FloatingFunctions::bucket);
  }

  private static double within(double value, double least, double greatest) {
    if (value < least || value > greatest) {
      throw badValue("the input " + value + " is out of range");
    }
    return value;
  }

  private static double finite(double value) {
    return within(value, -Double.MAX_VALUE, Double.MAX_VALUE);
  }

  private static double areaSine(double x) {
    return x > HUGE
        ? Math.log(x) + Math.log(2)
        : Math.log1p(x + x * x / (1 + Math.sqrt(1 + x * x)));
  }

  private static double areaCosine(double x) {
    double excess = x - 1;
    return x > HUGE
        ? Math.log(x) + Math.log(2)
        : Math.log1p(excess + Math.sqrt(2 * excess + excess * excess));
  }

  /** Angles in degrees give exact results wherever those are simple, as sind(30) is a half. */
  private static double sine(double degrees) {
    double angle = Math.abs(degrees % 360);
    double sign = (degrees % 360 < 0 ? -1 : 1) * (angle > 180 ? -1 : 1);
    angle = angle > 180 ? 360 - angle : angle;
    angle = angle > 90 ? 180 - angle : angle;
    return sign * (angle <= 30 ? lowSine(angle) : lowCosine(90 - angle));
  }

  private static double cosine(double degrees) {
    double angle = Math.abs(degrees % 360);
    angle = angle > 180 ? 360 - angle : angle;
    double sign = angle > 90 ? -1 : 1;
    angle = angle > 90 ? 180 - angle : angle;
    return sign * (angle <= 60 ? lowCosine(angle) : lowSine(90 - angle));
  }

  private static double lowSine(double degrees) {
    return Math.sin(Math.toRadians(degrees)) / SINE_OF_30 / 2;
  }

  private static double lowCosine(double degrees) {
    return 1 - (1 - Math.cos(Math.toRadians(degrees))) / VERSINE_OF_60 / 2;
  }

  /** Adding zero turns -0.0 into 0.0. */
  private static double ratio(double above, double below, double degrees) {
    return Math.abs(degrees % 90) == 45 ? Math.signum(above / below) : above / below + 0.0;
  }

  private static double arcSine(double x) {
    return x <= 0.5 ? Math.asin(x) / Math.asin(0.5) * 30 : 90 - Math.acos(x) / Math.acos(0.5) * 60;
  }

  private static double arcCosine(double x) {
    return x > 0.5
        ? Math.acos(x) / Math.acos(0.5) * 60
        : 90 - Math.copySign(arcSine(Math.abs(x)), x);
  }

  private static long bucket(Arguments a) {
    double value = a.real(0);
    double from = a.real(1);
    double to = a.real(2);
    long count = a.whole(3);
    if (count <= 0
        || from == to
        || Double.isNaN(value)
        || !Double.isFinite(from)
        || !Double.isFinite(to)) {
      throw badValue(
          "width_bucket needs a number, a count above zero, and finite bounds that differ");
    } else if (from < to ? value < from : value > from) {
      return 0;
    }
    return (from < to ? value >= to : value <= to)
        ? count + 1
        : (long) ((double) count * (value - from) / (to - from) + 1);
  }
}
