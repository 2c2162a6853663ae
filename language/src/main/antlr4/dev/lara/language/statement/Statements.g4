// The statements around queries. A query itself, in SQL or Lara, always ends its statement: the
// parser stops at its first word, and the text from there on goes to the optimizer.
grammar Statements;

options { caseInsensitive = true; }

statement
    : explainable                                                           # plain
    | EXPLAIN (ANALYZE? VERBOSE? | '(' explainOption (',' explainOption)* ')') explainable  # explain
    | CREATE STORE ifNotExists? name TYPE (type = name | STRING) optionList? unchecked? EOF  # createStore
    | ALTER STORE name optionList EOF                                       # alterStore
    | DROP STORE ifExists? name EOF                                         # dropStore
    | DROP TABLE ifExists? path EOF                                         # dropTable
    | CREATE (OR REPLACE)? VIEW ifNotExists? path AS query                  # createView
    | DROP VIEW ifExists? path EOF                                          # dropView
    | CREATE MATERIALIZED VIEW ifNotExists? view = path (IN place = path)?
        (key optionList? | optionList key?)? AS query                       # createMaterialized
    | REFRESH MATERIALIZED VIEW CONCURRENTLY? path EOF                      # refreshMaterialized
    | DROP MATERIALIZED VIEW ifExists? path EOF                             # dropMaterialized
    | CLEAR CACHE EOF                                                       # clearCache
    | SHOW (STORES | VIEWS | QUERIES | CACHE | ALL) EOF                     # showList
    | SHOW TABLES ((FROM | IN) path)? like? EOF                             # showTables
    | SHOW SCHEMAS ((FROM | IN) name)? like? EOF                            # showSchemas
    | SHOW FOREIGN KEYS (FROM | IN) path like? EOF                          # showForeignKeys
    | SHOW CREATE (TABLE | VIEW) path EOF                                   # showCreate
    | SHOW setting EOF                                                      # showSetting
    | (DESCRIBE | DESC) TABLE? path EOF                                     # describe
    | (DESCRIBE | DESC) TABLES (FROM | IN) path like? EOF                   # describeTables
    | (DESCRIBE | DESC) query                                               # describeQuery
    | ANALYZE TABLE? path EOF                                               # analyze
    | SET (TIME ZONE | name ('=' | TO)) (DEFAULT | value (',' value)*) EOF  # set
    | RESET (ALL | setting) EOF                                             # reset
    | KILL QUERY? NUMBER EOF                                                # kill
    | TRUNCATE TABLE? path (',' path)* EOF                                  # truncate
    | ALTER TABLE ifExists? path RENAME TO name EOF                         # renameTable
    | (BEGIN | START | COMMIT | END | ROLLBACK | ABORT) (name | ',')* EOF   # transaction
    ;

explainable
    : query                                                                 # select
    | CREATE (OR REPLACE)? (TEMP | TEMPORARY)? TABLE ifNotExists? path
        ('(' element (',' element)* ')')? (key | optionList)* (AS query | EOF)  # createTable
    | INSERT INTO path (AS alias = name)? names? (query | DEFAULT VALUES)   # insert
    | (UPDATE | DELETE | MERGE)                                             # change
    ;

query : '('* (SELECT | WITH | VALUES | TABLE | LARA '{') ;

explainOption : (ANALYZE | VERBOSE) flag = name? | FORMAT format = name ;

element : (CONSTRAINT name)? PRIMARY KEY names | name dataType? constraint* ;

dataType : name (name | WITH | '(' NUMBER (',' NUMBER)? ')' | '[' ']')* ;

constraint : NOT NULL | NULL | PRIMARY KEY | DEFAULT value ('(' ')')? ;

key : PRIMARY? KEY names ;

optionList : OPTIONS '(' (option (',' option)*)? ')' ;

option : name '='? value ;

value : STRING | ('-' | '+')? NUMBER | '-' name | NULL | path ;

setting : TIME ZONE | name ;

like : LIKE STRING ;

unchecked : NO VALIDATE ;

ifExists : IF EXISTS ;

ifNotExists : IF NOT EXISTS ;

names : '(' name (',' name)* ')' ;

pathList : path (',' path)* EOF ;

path : name ('.' (name | reserved))* ;

name
    : WORD | QUOTED
    | ALL | ALTER | ANALYZE | DESC | DESCRIBE | DROP | EXISTS | EXPLAIN | FORMAT | IF | IN | INSERT
    | KEY | KILL | LARA | NO | OPTIONS | OR | QUERIES | QUERY | REPLACE | RESET | SET | SHOW | STORE
    | STORES | TABLES | TEMP | TEMPORARY | TIME | TO | TYPE | VALIDATE | VERBOSE | VIEW | VIEWS | ZONE
    | ABORT | BEGIN | COMMIT | DELETE | END | MERGE | RENAME | ROLLBACK | START | TRUNCATE | UPDATE
    | KEYS | LIKE | SCHEMAS | CACHE | CLEAR | CONCURRENTLY | MATERIALIZED | REFRESH
    ;

reserved
    : AS | CHECK | CONSTRAINT | CREATE | DEFAULT | FOREIGN | FROM | INTO | NOT | NULL | PRIMARY
    | REFERENCES | SELECT | TABLE | UNIQUE | VALUES | WITH
    ;

ABORT : 'ABORT' ;
ALL : 'ALL' ;
ALTER : 'ALTER' ;
ANALYZE : 'ANALYZE' ;
AS : 'AS' ;
BEGIN : 'BEGIN' ;
CACHE : 'CACHE' ;
CHECK : 'CHECK' ;
CLEAR : 'CLEAR' ;
COMMIT : 'COMMIT' ;
CONCURRENTLY : 'CONCURRENTLY' ;
CONSTRAINT : 'CONSTRAINT' ;
CREATE : 'CREATE' ;
DEFAULT : 'DEFAULT' ;
DELETE : 'DELETE' ;
DESC : 'DESC' ;
DESCRIBE : 'DESCRIBE' ;
DROP : 'DROP' ;
END : 'END' ;
EXISTS : 'EXISTS' ;
EXPLAIN : 'EXPLAIN' ;
FOREIGN : 'FOREIGN' ;
FORMAT : 'FORMAT' ;
FROM : 'FROM' ;
IF : 'IF' ;
IN : 'IN' ;
INSERT : 'INSERT' ;
INTO : 'INTO' ;
KEY : 'KEY' ;
KEYS : 'KEYS' ;
KILL : 'KILL' ;
LARA : 'LARA' ;
LIKE : 'LIKE' ;
MATERIALIZED : 'MATERIALIZED' ;
MERGE : 'MERGE' ;
NO : 'NO' ;
NOT : 'NOT' ;
NULL : 'NULL' ;
OPTIONS : 'OPTIONS' ;
OR : 'OR' ;
PRIMARY : 'PRIMARY' ;
QUERIES : 'QUERIES' ;
QUERY : 'QUERY' ;
REFERENCES : 'REFERENCES' ;
REFRESH : 'REFRESH' ;
RENAME : 'RENAME' ;
REPLACE : 'REPLACE' ;
RESET : 'RESET' ;
ROLLBACK : 'ROLLBACK' ;
SCHEMAS : 'SCHEMAS' ;
SELECT : 'SELECT' ;
SET : 'SET' ;
SHOW : 'SHOW' ;
START : 'START' ;
STORE : 'STORE' ;
STORES : 'STORES' ;
TABLE : 'TABLE' ;
TABLES : 'TABLES' ;
TEMP : 'TEMP' ;
TEMPORARY : 'TEMPORARY' ;
TIME : 'TIME' ;
TO : 'TO' ;
TRUNCATE : 'TRUNCATE' ;
TYPE : 'TYPE' ;
UNIQUE : 'UNIQUE' ;
UPDATE : 'UPDATE' ;
VALIDATE : 'VALIDATE' ;
VALUES : 'VALUES' ;
VERBOSE : 'VERBOSE' ;
VIEW : 'VIEW' ;
VIEWS : 'VIEWS' ;
WITH : 'WITH' ;
ZONE : 'ZONE' ;

OPEN_PAREN : '(' ;
CLOSE_PAREN : ')' ;
OPEN_BRACKET : '[' ;
CLOSE_BRACKET : ']' ;
OPEN_BRACE : '{' ;
CLOSE_BRACE : '}' ;
SEMICOLON : ';' ;

STRING : '\'' (~'\'' | '\'\'')* '\'' ;
ESCAPE_STRING : 'E\'' (~['\\] | '\\' . | '\'\'')* '\'' ;
DOLLAR_STRING : '$$' .*? '$$' -> type(ESCAPE_STRING) ;
QUOTED : '"' (~'"' | '""')* '"' ;
NUMBER : ([0-9]+ ('.' [0-9]*)? | '.' [0-9]+) ('E' [+-]? [0-9]+)? ;
WORD options { caseInsensitive = false; } : [\p{L}_] [\p{L}\p{M}\p{N}_$]* ;

COMMENT : ('--' ~[\r\n]* | '/*' .*? '*/') -> channel(HIDDEN) ;
SPACE : [ \t\r\n\f\u00A0\uFEFF]+ -> skip ;

// A quote or a comment that the text ends inside.
UNCLOSED
    : ('\'' (~'\'' | '\'\'')* | '"' (~'"' | '""')* | '/*' (~'*' | '*'+ ~[*/])* '*'*) EOF
    ;

OTHER : . ;
