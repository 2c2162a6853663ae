package dev.lara.it.contract;

import dev.lara.it.harness.StoreType;
import java.util.EnumSet;
import java.util.Set;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;

/** The contracts on three databases for which Lara has no dialect. */
class JdbcContractTest {
  private abstract static class Contract extends AdapterContract {
    Contract(StoreType type) {
      super(
          type,
          EnumSet.copyOf(
              Pushdown.scans().stream().filter(work -> work != Pushdown.VALUE_FILTER).toList()));
    }

    @Override
    Set<TypeSample> refusedValues() {
      return Set.of(TypeSample.INTERVAL, TypeSample.ARRAY);
    }
  }

  @Nested
  class H2 extends Contract {
    H2() {
      super(StoreType.H2);
    }
  }

  @Nested
  @Tag("slow")
  class Hsqldb extends Contract {
    Hsqldb() {
      super(StoreType.HSQLDB);
    }

    /** Its calendar lacks ten days of 1582. */
    @Override
    Set<TypeSample> refusedValues() {
      return Set.of(TypeSample.INTERVAL, TypeSample.ARRAY, TypeSample.DATE);
    }

    @Override
    boolean padsKeys() {
      return true;
    }
  }

  @Nested
  @Tag("slow")
  class Derby extends Contract {
    Derby() {
      super(StoreType.DERBY);
    }

    @Override
    boolean padsKeys() {
      return true;
    }

    @Override
    Set<TypeSample> refusedValues() {
      return Set.of(
          TypeSample.INTERVAL,
          TypeSample.ARRAY,
          TypeSample.NOT_FINITE,
          TypeSample.TIME,
          TypeSample.TIMESTAMPTZ,
          TypeSample.UUID);
    }
  }

  @Nested
  class H2Changes extends ChangeContract {
    H2Changes() {
      super(StoreType.H2);
    }
  }
}
