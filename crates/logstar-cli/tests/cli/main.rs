//! Runs the real binary in a scratch folder.

mod bounds;
mod components;
mod forests;
mod index;
mod inspect;
mod limits;
mod manual;
mod output;
mod scratch;
mod verify;
