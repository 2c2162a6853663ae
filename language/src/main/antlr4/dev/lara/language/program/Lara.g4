// Lara programs. Tables and scalars share one syntax of terms, since a table without keys is a
// scalar; the front end tells them apart. Words.java decides where a keyword is only a name.
grammar Lara;

options { caseInsensitive = true; }

// Words.java marks the AND of BETWEEN, so that it is not taken for a conjunction, and the IF that
// starts a statement and has no THEN.
tokens { UP_TO, BLOCK_IF }

program: statements EOF;

statements: compound* statement? (';' compound* statement?)*;

// These end with a block, so no semicolon need follow them.
compound: loop | ifBlock | blockFunction;

block: '{' statements '}';

loop: (FOR | PARFOR) name IN from=term '..' to=term block;

ifBlock: BLOCK_IF term block (ELSE (block | ifBlock))?;

blockFunction: FUNCTION name '(' names? ')' block;

statement
    : DO block WHILE term                                                          # doWhile
    | OPERATOR name '(' name ',' name ')' ':=' term (IS claim (',' claim)*)?       # defineOperator
    | FUNCTION name '(' names? ')' ':=' term                                       # defineFunction
    | IMPORT (name | TEXT)                                                         # importLibrary
    | LIBRARY TEXT IS TEXT                                                         # library
    | name (',' name)+ ':=' term                                                   # unpack
    | term (':=' term)?                                                            # assignOrOutput
    ;

claim
    : law=(ASSOCIATIVE | COMMUTATIVE | IDEMPOTENT)
    | law=(IDENTITY | ANNIHILATOR) value
    | law=DISTRIBUTES OVER operatorName
    ;

term
    : term (kind=(STRICT | OUTER) JOIN | kind=(JOIN | DIVIDE)) operators? term     # combination
    | term kind=(UNION | MINUS) operators? term                                    # combination
    | value                                                                        # plainTerm
    ;

operators: '[' (operatorName | name ':' operatorName (',' name ':' operatorName)*) ']';

operatorName: '+' | '-' | '*' | '/' | '||' | name;

value
    : primary                                                                      # plainValue
    | value open='(' DISTINCT?? keys=places? (ordering | semicolon=';' values=places?)? ')' # application
    | value WITHIN GROUP '(' ordering ')'                                          # withinGroup
    | value FILTER '(' WHERE term ')'                                              # filtered
    | value open='[' terms? ']'                                                    # lookup
    | value (AS header (MERGE operators)? | MERGE operators)                       # keyed
    | value '::' type                                                              # conversion
    | op=('+' | '-') value                                                         # prefix
    | value op='^' value                                                           # infix
    | value op=('*' | '/' | '%') value                                             # infix
    | value op=('+' | '-') value                                                   # infix
    | value op=('||' | '~') value                                                  # infix
    | value NOT? op=(LIKE | ILIKE) value                                           # infix
    | value NOT? op=BETWEEN value UP_TO value                                      # infix
    | value NOT? op=IN '(' terms ')'                                               # infix
    | value op=('=' | '<>' | '!=' | '<' | '<=' | '>' | '>=') value                 # infix
    | value IS NOT? op=(NULL | TRUE | FALSE)                                       # infix
    | value IS NOT? op=DISTINCT FROM value                                         # infix
    | op=NOT value                                                                 # prefix
    | value op=AND value                                                           # connective
    | value op=OR value                                                            # connective
    | IF value THEN value ELSE value                                               # ifThenElse
    ;

primary
    : form                                                                         # plainForm
    | (WHOLE '.'? | FRACTION | INF | TEXT | TRUE | FALSE | NULL)                   # constant
    | WORD TEXT unit=WORD?                                                         # typedText
    | '?'                                                                          # parameter
    | name ('.' name)*                                                             # path
    | '(' term ')'                                                                 # parenthesized
    | CASE subject=value? branch+ (ELSE otherwise=value)? END                      # caseWhen
    | CAST '(' term AS type ')'                                                    # cast
    | EXTRACT '(' name FROM term ')'                                               # extract
    | POSITION '(' primary IN value ')'                                            # position
    | SUBSTRING '(' term ((',' | FROM) term ((',' | FOR) term)?) ')'               # substring
    | TRIM '(' (BOTH | LEADING | TRAILING)? FROM? term ((',' | FROM) term)? ')'    # trim
    ;

form
    : '[' (row (',' row)* ','?)? ']'                                               # rows
    | SQL '(' TEXT ')'                                                             # sql
    | kind=(MAP | MAPNZ) '(' term ';' definitions ')'                              # map
    | FILTER '(' term ';' term ')'                                                 # filter
    | EXT '(' term ';' (name '(' terms? ')' | keys=definitions? ';' values=definitions) ')' # ext
    | RENAME '(' term ';' name '->' name (',' name '->' name)* ')'                 # rename
    | PROMOTE '(' term ';' names ')'                                               # promote
    | '{' keys=definitions? ';' values=definitions? '|' terms '}'                  # comprehension
    ;

ordering: ORDER BY sortKey (',' sortKey)*;

sortKey: term (ASC | DESC)?;

row: '(' terms ')';

header: '(' names? (';' (declaration (',' declaration)*)?)? ')';

declaration: name ('=' term)?;

definitions: definition (',' definition)*;

definition: name (':=' term)? (DEFAULT fallback=term)?;

places: place (',' place)*;

place: '_' | '*' | term;

branch: WHEN value THEN value;

type: WORD+ ('(' WHOLE (',' WHOLE)? ')')?;

terms: term (',' term)*;

names: name (',' name)*;

// No term starts with one of these keywords, so they can be names too.
name
    : WORD | QUOTED
    | AND | ANNIHILATOR | AS | ASSOCIATIVE | COMMUTATIVE | DEFAULT | DISTINCT
    | DISTRIBUTES | DIVIDE | END | FROM | FUNCTION | IDEMPOTENT | IDENTITY | ILIKE | IN | IS | JOIN
    | LIKE | MERGE | MINUS | OPERATOR | OR | OUTER | OVER | STRICT | UNION | WHILE
    | BOTH | LEADING | TRAILING | IMPORT | LIBRARY | ASC | BY | DESC | GROUP | ORDER | WHERE | WITHIN
    ;

AND: 'and';
ANNIHILATOR: 'annihilator';
AS: 'as';
ASC: 'asc';
ASSOCIATIVE: 'associative';
BETWEEN: 'between';
BOTH: 'both';
BY: 'by';
CASE: 'case';
CAST: 'cast';
COMMUTATIVE: 'commutative';
DEFAULT: 'default';
DESC: 'desc';
DISTINCT: 'distinct';
DISTRIBUTES: 'distributes';
DIVIDE: 'divide';
DO: 'do';
ELSE: 'else';
END: 'end';
EXT: 'ext';
EXTRACT: 'extract';
FALSE: 'false';
FILTER: 'filter';
FOR: 'for';
FROM: 'from';
FUNCTION: 'function';
GROUP: 'group';
IDEMPOTENT: 'idempotent';
IDENTITY: 'identity';
IF: 'if';
ILIKE: 'ilike';
IMPORT: 'import';
IN: 'in';
INF: 'inf';
IS: 'is';
JOIN: 'join';
LEADING: 'leading';
LIBRARY: 'library';
LIKE: 'like';
MAP: 'map';
MAPNZ: 'mapnz';
MERGE: 'merge';
MINUS: 'minus';
NOT: 'not';
NULL: 'null';
OPERATOR: 'operator';
OR: 'or';
ORDER: 'order';
OUTER: 'outer';
OVER: 'over';
PARFOR: 'parfor';
POSITION: 'position';
PROMOTE: 'promote';
RENAME: 'rename';
SQL: 'sql';
STRICT: 'strict';
SUBSTRING: 'substring';
THEN: 'then';
TRAILING: 'trailing';
TRIM: 'trim';
TRUE: 'true';
UNION: 'union';
WHEN: 'when';
WHERE: 'where';
WHILE: 'while';
WITHIN: 'within';

ASSIGN: ':=';
BLANK: '_';
CLOSE: ')';
DOT: '.';
OPEN: '(';
PLACEHOLDER: '?';

WHOLE: DIGITS;
FRACTION: DIGITS? '.' DIGITS EXPONENT? | DIGITS EXPONENT;
TEXT: '\'' (~'\'' | '\'\'')* '\'';
WORD options { caseInsensitive = false; }: [\p{L}_] [\p{L}\p{M}\p{N}_]*;
QUOTED: '"' (~'"' | '""')+ '"';

COMMENT: ('--' ~[\r\n]* | '/*' .*? '*/') -> skip;
SPACE: [ \t\r\n\f\u00A0\uFEFF]+ -> skip;

// Whatever else there is reaches the parser, which knows what it wanted there.
STRAY: '/*' | .;

fragment DIGITS: [0-9]+;
fragment EXPONENT: 'e' [+-]? DIGITS;
