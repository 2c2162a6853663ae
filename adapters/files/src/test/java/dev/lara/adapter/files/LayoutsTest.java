package dev.lara.adapter.files;

import static dev.lara.adapter.files.TestFolder.assertFails;
import static dev.lara.adapter.files.TestFolder.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Store;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Comments, headers, totals, notes and quotes. In the tables, a tilde ends a line. */
class LayoutsTest extends FolderFixture {
  private TestFolder put(String ending, String lines) {
    return folder.put("t." + ending, lines.replace('~', '\n').replace('→', '\t') + "\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '`',
      textBlock =
          """
          csv ¦ # source: a, b~t,x~1,2~# paused~3,4        ¦ t,x ¦ 1|2~3|4
          csv ¦ # made by; hand; today~#~t,x~1,2           ¦ t,x ¦ 1|2
          csv ¦ #,name~1,Ann~2,Bob                         ¦ #,name ¦ 1|Ann~2|Bob
          csv ¦ #id,name~a,Ann~b,Bob                       ¦ #id,name ¦ a|Ann~b|Bob
          csv ¦ # x,y~1,2~3,4                              ¦ # x,y ¦ 1|2~3|4
          csv ¦ colour,n~#ff0000,1~#00ff00,2               ¦ colour,n ¦ #ff0000|1~#00ff00|2
          csv ¦ name,n~ann,5~bob,7~~cy,absent~dee,8        ¦ name,n ¦ ann|5~bob|7~cy|absent~dee|8
          csv ¦ Report,Sales~Author,Ann~~name,n~Rome,1     ¦ name,n ¦ Rome|1
          csv ¦ "","a","b"~"ann",NA,NA~"bob",1,2           ¦ column1,a,b ¦ ann|NULL|NULL~bob|1|2
          csv ¦ a,b~1,2~a,b~3,4                            ¦ a,b ¦ 1|2~3|4
          csv ¦ item,n~a,1~b,2~c,3                         ¦ item,n ¦ a|1~b|2~c|3
          csv ¦ firm,n~Shell,4~BP,5~Total,7                ¦ firm,n ¦ Shell|4~BP|5~Total|7
          csv ¦ firm,n~Total,7~Shell,4~BP,5                ¦ firm,n ¦ Total|7~Shell|4~BP|5
          csv ¦ mark,n~Top,1~Low,3~Average,2~Fair,9        ¦ mark,n ¦ Top|1~Low|3~Average|2~Fair|9
          csv ¦ name,type~id,int~name,text                 ¦ name,type ¦ id|int~name|text
          csv ¦ k,b~a,yes~b,no                             ¦ k,b ¦ a|yes~b|no
          csv ¦ ,2025,2025~k,H1,H2~x,1,2                   ¦ k,H1,H2 ¦ x|1|2
          csv ¦ title,n~Of Mice and Men,1~The End of It,   ¦ title,n ¦ Of Mice and Men|1~The End of It|NULL
          csv ¦ name,n~ann,1~bob,                          ¦ name,n ¦ ann|1~bob|NULL
          csv ¦ id,name~1,'a, b'~2,'it''s'                 ¦ id,name ¦ 1|a, b~2|it's
          csv ¦ id,name~1,'t Hooft~2,O'Neil                ¦ id,name ¦ 1|'t Hooft~2|O'Neil
          csv ¦ id,note~1,"a \\"b\\", c\\\\"~2,d           ¦ id,note ¦ 1|a "b", c\\~2|d
          csv ¦ id,path~1,"C:\\new\\"~2,"D:\\"             ¦ id,path ¦ 1|C:\\new\\~2|D:\\
          tsv ¦ id→note~1→a\\\\b~2→\\N                     ¦ id,note ¦ 1|a\\b~2|NULL
          txt ¦ # A graph~# Nodes: 3~0 1~ 1   2~2→0        ¦ column1,column2 ¦ 0|1~1|2~2|0
          txt ¦ # A graph~# From→To~0→1~1→2                ¦ From,To ¦ 0|1~1|2
          txt ¦ % sym weighted~% 2 3 3~1 2 0.5~2 3 1.5     ¦ column1,column2,column3 ¦ 1|2|0.5~2|3|1.5
          txt ¦ name n~"Ann Lee" 1~Bob 2                   ¦ name,n ¦ Ann Lee|1~Bob|2
          txt ¦ name,n~Ann Lee,1~Bob Day,2                 ¦ name,n ¦ Ann Lee|1~Bob Day|2
          json ¦ [{"a": 1}, {"a": "NA"}]                   ¦ a ¦ 1~NULL
          json ¦ [{"a": "$5"}, {"a": "$1,200"}]            ¦ a ¦ 5~1200
          json ¦ {"n": [2], "rows": [{"a": 1}], "z": {}}   ¦ a ¦ 1
          json ¦ {"a": 1, "b": [{}]}~{"a": 2}              ¦ a,b ¦ 1|[{}]~2|NULL
          """)
  void everyRowOfDataIsReadAndNoOther(String ending, String lines, String names, String rows) {
    assertThat(String.join(",", put(ending, lines).header().names())).isEqualTo(names);
    assertThat(String.join("~", folder.rows())).isEqualTo(rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '`',
      textBlock =
          """
          csv ¦ ann,1987~bob,1990                          ¦ header  ¦ 0    ¦ 2
          csv ¦ ann,$5~bob,$7                              ¦ header  ¦ 0    ¦ 2
          csv ¦ ann,red~bob,blue~cy,red                    ¦ header  ¦ 0    ¦ 3
          csv ¦ ann,a@b.org~bob,c@d.org                    ¦ header  ¦ 0    ¦ 2
          csv ¦ ann,bob~bob,cy                             ¦ header  ¦ 0    ¦ 2
          csv ¦ ann,9:30~bob,10:15                         ¦ header  ¦ 0    ¦ 2
          csv ¦ ann,NA~bob,7                               ¦ header  ¦ 0    ¦ 2
          csv ¦ A-101~B-2002                               ¦ header  ¦ 0    ¦ 2
          csv ¦ 3fa9c1,ann~77be0d,bob                      ¦ header  ¦ 0    ¦ 2
          csv ¦ # name,land~Rome,Italy~Graz,Austria        ¦ header  ¦ 1    ¦ 2
          csv ¦ name,n~ann,5~~cy,absent~dee,8              ¦ header  ¦ 1    ¦ 3
          csv ¦ ,a,b~ann,ill,ill~bob,1,2                   ¦ header  ¦ 1    ¦ 2
          txt ¦ alice bob~carol dave                       ¦ header  ¦ 0    ¦ 2
          csv ¦ item,n~A,10~B,20~Total,30~Source: own,     ¦ footer  ¦ 2    ¦ 2
          csv ¦ Land;Zahl~A;1,5~B;2~Insgesamt;3,5          ¦ footer  ¦ 1    ¦ 2
          csv ¦ item,n~A,$10~B,$20~Total sales:,$30        ¦ footer  ¦ 1    ¦ 2
          csv ¦ item,n~A,10~B,20~,30                       ¦ footer  ¦ 1    ¦ 2
          csv ¦ item,n~A,110~B,20~C,7~Kokku,137            ¦ footer  ¦ 1    ¦ 3
          csv ¦ item,n~A,10~B,20~Source: own count,        ¦ footer  ¦ 1    ¦ 2
          csv ¦ k,n~a,1~b,2~N Total,3~c,4~d,5~S Total,9~Grand Total,12 ¦ totals ¦ skip ¦ 4
          csv ¦ land,n~Insgesamt,30~A,10~B,20              ¦ totals  ¦ skip ¦ 2
          csv ¦ k,n~Total,12~N total,3~a,1~b,2~S total,9~c,4~d,5 ¦ totals ¦ skip ¦ 4
          csv ¦ who,t~a,8:30:00~b,37:15:00~Total,45:45:00  ¦ footer  ¦ 1    ¦ 2
          csv ¦ item,n~A,10~B,25~Average,17.5              ¦ footer  ¦ 1    ¦ 2
          csv ¦ item,n~A,10~B,25~Total,35~Mean,17.5        ¦ footer  ¦ 2    ¦ 2
          csv ¦ k,p~a,33%~b,33%~c,33%~Total,100%           ¦ footer  ¦ 1    ¦ 3
          csv ¦ top,n~a,10~b,20~Total,95                   ¦ footer  ¦ 1    ¦ 2
          csv ¦ k,n~a,10~b,20~*** TOTAL ***,30             ¦ footer  ¦ 1    ¦ 2
          csv ¦ a,b,c,d,n~p,q,r,s,1~t,u,v,w,2~,,,Subtotal,3~x,y,z,o,9 ¦ totals ¦ skip ¦ 3
          csv ¦ ,,,k,n~,,,a,10~,,,b,20~,,,,30              ¦ footer  ¦ 1    ¦ 2
          csv ¦ ,k,n~,a,10~,b,20~,Source: own count,       ¦ footer  ¦ 1    ¦ 2
          csv ¦ id,n~--,----~1,5~2,40                      ¦ units   ¦ true ¦ 2
          json ¦ [{"k":"a","n":1},{"k":"b","n":2},{"k":"Total","n":3}] ¦ totals ¦ skip ¦ 2
          csv ¦ t,x~1,2~# paused, sorry~3,4                ¦ comment ¦ #    ¦ 2
          csv ¦ t,x~1,2~#2,9~3,4                           ¦ comment ¦ #    ¦ 2
          tsv ¦ id→name~1→"Big Al~2→bo~3→6'2"              ¦ quote   ¦ none ¦ 3
          csv ¦ id,name,n~1,"Big Al,5~2,6'2",7             ¦ quote   ¦ none ¦ 2
          json ¦ {"a": [{"x": 1}], "b": [{"x": 1}, {}]}    ¦ array   ¦ b    ¦ 2
          """)
  void aDoubtNamesTheSettingThatSettlesIt(
      String ending, String lines, String setting, String value, int rows) {
    put(ending, lines).assertUnreadable("tables.t." + setting);
    assertThat(folder.with(setting, value).rows()).hasSize(rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      textBlock =
          """
          Ann,Rome~Bob,Graz~Cy,Linz            ¦ true
          apple~pear~plum                      ¦ true
          Given Name,Home~Bob,Graz~Cy,Linz     ¦ false
          hero,home~Bob,Graz~Cy,Linz           ¦ false
          a,b~bob,graz~cy,linz                 ¦ false
          Held,Alter~Bob,5~Cy,6                ¦ false
          Held,2025,2026~Bob,5,1~Cy,6,2        ¦ false
          """)
  void rowsAreNotCountedBelowWordsThatCouldBeData(String lines, boolean asks) {
    assertThat(put("csv", lines).rows()).hasSize(2);
    if (asks) {
      assertFails(this::count, ErrorKind.BAD_VALUE, "line 1", "tables.t.header");
      folder.with("header", "0");
      assertThat(count()).isEqualTo(3);
      folder.with("header", "1");
    }
    assertThat(count()).isEqualTo(2);
  }

  private int count() {
    try (Store store = folder.store()) {
      return TestFolder.run(store, new Plan.Scan(TestFolder.table(store), List.of()), Map.of())
          .size();
    }
  }

  @Test
  void aTotalThatIsAskedForByNameIsGiven() {
    put("csv", "item,n~A,10~B,20~Total,30");
    assertThat(folder.rowsWhere("item", ScalarFunction.EQUAL, "Total")).containsExactly("Total|30");
    assertFails(
        () -> folder.rowsWhere("n", ScalarFunction.EQUAL, 30L), ErrorKind.BAD_VALUE, "footer");
  }

  @Test
  void anAnswerWithoutRowsIsNotOneRow() {
    put("json", "{\"count\": 0, \"results\": []}").assertUnreadable("array of rows is empty");
    assertThat(put("json", "{\"id\": 1, \"tags\": []}").rows()).containsExactly("1|[]");
  }

  @Test
  void aTotalBeyondTheSampleIsNoticed() {
    folder.csv("item,n\n" + "a,1\n".repeat(20_000) + "Total,20000\n").with("sample", "100");
    folder.assertUnreadable("line 20002", "footer");
  }

  @Test
  void proseOverSeveralLinesIsOneField() {
    assertThat(folder.csv("id,note\n1,\"Dear Ann\nthanks, Bob\"\n").rows())
        .containsExactly("1|Dear Ann\nthanks, Bob");
  }

  @Test
  void aNewRowIsReadBackAsItWasGivenAndNeverLandsBelowATotal() {
    folder.csv("name,note,share\na,x,9%\nb,y,45%\n").insert(List.of(row("# c", "\\N", 0.125)));
    assertThat(folder.rows()).containsExactly("a|x|0.09", "b|y|0.45", "# c|\\N|0.125");
    folder.csv("item,n\na,1\nb,2\nTotal,3\n");
    assertFails(() -> folder.insert(List.of(row("c", 4L))), ErrorKind.BAD_VALUE, "footer");
  }
}
