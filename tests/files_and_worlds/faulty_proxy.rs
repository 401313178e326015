//! A proxy on loopback that cuts and stalls connections, and restarts the server behind it.

use std::io::{Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use voxwright::server::{Server, ServerOptions};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Cut,
    /// The connection stays open, and nothing more gets through.
    Stall,
    Restart,
    /// Every connection is cut from now on.
    Outage,
}

pub struct Proxy {
    pub address: SocketAddr,
    inner: Arc<Inner>,
}

struct Inner {
    folder: PathBuf,
    is_gdmc: bool,
    server: Mutex<Option<Server>>,
    /// Each fault comes after this many more bytes, in either direction. The last comes first.
    faults: Mutex<Vec<(usize, Fault)>>,
    is_closed: AtomicBool,
}

impl Inner {
    fn restart(&self) {
        let mut server = self.server.lock().unwrap();
        if let Some(running) = server.take() {
            running.stop().unwrap();
            *server = Some(Server::start(ServerOptions::default().save(&self.folder)).unwrap());
        }
    }

    /// How many of the next `length` bytes pass, and what happens then.
    fn next(&self, length: usize) -> (usize, Option<Fault>) {
        let mut faults = self.faults.lock().unwrap();
        match faults.last_mut() {
            Some((left, Fault::Outage)) if *left < length => (std::mem::take(left), Some(Fault::Outage)),
            Some((left, _)) if *left < length => faults.pop().map(|(left, fault)| (left, Some(fault))).unwrap(),
            Some((left, _)) => {
                *left -= length;
                (length, None)
            }
            None => (length, None),
        }
    }

    fn pump(&self, mut from: TcpStream, mut to: TcpStream) {
        let mut buffer = [0; 16 << 10];
        while let Ok(length @ 1..) = from.read(&mut buffer) {
            let (passed, fault) = self.next(length);
            let written = to.write_all(&buffer[..passed]);
            match fault {
                Some(Fault::Stall) => drop(std::io::copy(&mut from, &mut std::io::sink())),
                Some(Fault::Restart) => self.restart(),
                _ => {}
            }
            if fault.is_some() || written.is_err() {
                break;
            }
        }
        let _ = (from.shutdown(Shutdown::Both), to.shutdown(Shutdown::Both));
    }
}

impl Proxy {
    /// `options` give the first world, which is kept in `folder`.
    pub fn start(scheme: &str, options: ServerOptions, folder: PathBuf) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Mutex::new(Some(Server::start(options.save(&folder)).unwrap()));
        let inner = Arc::new(Inner {
            folder,
            is_gdmc: scheme == "gdmc",
            server,
            faults: Mutex::default(),
            is_closed: AtomicBool::new(false),
        });
        let proxy = Self { address: listener.local_addr().unwrap(), inner: inner.clone() };
        std::thread::spawn(move || {
            for client in listener.incoming().flatten().take_while(|_| !inner.is_closed.load(Ordering::SeqCst)) {
                let running = inner.server.lock().unwrap();
                let Some(addresses) = running.as_ref().map(Server::addresses) else { continue };
                let Ok(server) = TcpStream::connect(if inner.is_gdmc { addresses.gdmc } else { addresses.evocraft })
                else {
                    continue;
                };
                for (from, to) in [(&client, &server), (&server, &client)] {
                    let _ = to.set_nodelay(true);
                    let (inner, from, to) = (inner.clone(), from.try_clone().unwrap(), to.try_clone().unwrap());
                    std::thread::spawn(move || inner.pump(from, to));
                }
            }
        });
        proxy
    }

    pub fn plan(&self, faults: Vec<(usize, Fault)>) {
        *self.inner.faults.lock().unwrap() = faults.into_iter().rev().collect();
    }

    /// Ends the faults, and gives how many are left. The restart makes sure that no old request is still on its way.
    pub fn heal(&self) -> usize {
        self.inner.restart();
        std::mem::take(&mut *self.inner.faults.lock().unwrap()).len()
    }

    pub fn with_server<T>(&self, look: impl FnOnce(&Server) -> T) -> T {
        look(self.inner.server.lock().unwrap().as_ref().unwrap())
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.inner.is_closed.store(true, Ordering::SeqCst);
        let _ = TcpStream::connect(self.address);
        self.inner.server.lock().unwrap().take();
    }
}
