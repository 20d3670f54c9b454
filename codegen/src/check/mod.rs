//! Turns what was written into the model, or says what is wrong with it.
