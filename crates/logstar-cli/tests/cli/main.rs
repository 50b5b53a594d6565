//! Runs the real binary in a scratch folder.

mod bounds;
mod components;
mod forests;
mod group;
mod index;
mod inspect;
mod limits;
mod manual;
mod output;
mod resolve;
mod scratch;
mod verify;
