//! The choice, made at compile time, of whether changes are logged for explanations. Plain search pays nothing for it.

pub trait Mode: Send + 'static {
    const LOGGED: bool;
}

pub struct Plain;
pub struct Logged;

impl Mode for Plain {
    const LOGGED: bool = false;
}

impl Mode for Logged {
    const LOGGED: bool = true;
}
