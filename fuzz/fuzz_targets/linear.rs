//! Fuzzes [`impasse_fuzz::linear`].

#![cfg_attr(fuzzing, no_main)]

impasse_fuzz::target!(linear);
