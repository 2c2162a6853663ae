package dev.lara.adapter.files.xlsx;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NumberStyleTest {
  @ParameterizedTest
  @CsvSource({"27,DATE", "32,TIME", "70,NUMBER", "71,DATE", "75,TIME", "77,TIMESTAMP", "81,DATE"})
  void formatsOfOtherLocalesAreKnownByTheirNumber(int id, NumberStyle style) {
    assertThat(NumberStyle.of(id, null)).isEqualTo(style);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          '#,##0.00 CHF'          | NUMBER
          USD 0.00                | NUMBER
          0 km                    | NUMBER
          mm:ss.000               | TIME
          [s].00                  | DURATION
          dd.mm.yyyy 00:00        | DATE
          yyyy-mm-dd hh:mm;#;@    | TIMESTAMP
          """)
  void theLettersOfAUnitDoNotMakeADate(String format, NumberStyle style) {
    assertThat(NumberStyle.of(164, format)).isEqualTo(style);
  }
}
