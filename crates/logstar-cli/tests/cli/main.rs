//! Runs the real binary in a scratch folder.

mod bounds;
mod checking;
mod components;
mod daily;
mod doubts;
mod forests;
mod forms;
mod group;
mod index;
mod inspect;
mod label;
mod limits;
mod linkage;
mod manual;
mod output;
mod resolve;
mod review;
mod scratch;
mod similar;
mod verify;
