//! Turns register tables into descriptions.
