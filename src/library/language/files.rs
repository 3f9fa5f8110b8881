//! Files and other programs.

use crate::expr::Source;
use crate::library::prelude::*;

functions! { "Files and commands", ev;
    /// Runs the statements of a file.
    /// [ f := TmpFile(); ToFile(f) WriteString("a := 5;"); Load(f); a; ] ==> 5
    fn Load(file: Str) { ev.load_file(&file)? }

    /// Like `Load`, but first drops the rules that the file gave before.
    /// [ f := TmpFile(); ToFile(f) WriteString("g(0) <-- 1;"); Load(f); ToFile(f) Space(); Reload(f); g(0); ] ==> g(0)
    fn Reload(file: Str) { ev.reload_file(&file)? }

    /// Runs the statements of a file, unless it has been used before.
    /// [ f := TmpFile(); n := 0; ToFile(f) WriteString("n++;"); Use(f); Use(f); n; ] ==> 1
    fn Use(file: Str) { ev.use_file(&file)? }

    /// Loads a file when a function is first called that its `.def` file names.
    /// TrapError(DefLoad("absent.ys"), failed) ==> failed
    fn DefLoad(file: Str) {
        let names = ev.gate.read(&format!("{}.def", &*file))?;
        for name in names.split_whitespace().take_while(|name| *name != "}") {
            ev.functions.load_later(Symbol::new(name), (*file).into());
        }
    }

    /// Writes out a file, and runs the code in it that stands between `<?` and `?>`.
    /// [ f := TmpFile(); ToFile(f) WriteString("<? Write(1+1); ?>"); ToString() PatchLoad(f); ] ==> "2"
    fn PatchLoad(file: Str) {
        let source = Source::new(&*file, &ev.gate.read(&file)?);
        super::strings::patch(ev, &file, &source.text)?
    }

    /// `FromFile(file) body` runs the body with the file as its input.
    /// [ f := TmpFile(); ToFile(f) WriteString("a+b;"); FromFile(f) Read(); ] ==> a+b
    fn FromFile(file: Str, body: Code) {
        ev.reading_from(Source::new(&*file, &ev.gate.read(&file)?), |ev| ev.eval(&body))?
    }

    /// `ToFile(file) body` runs the body with its output going to the file, which is replaced once the body has finished.
    /// ToFile(TmpFile()) Write(1) ==> True
    fn ToFile(file: Str, body: Code) { ev.writing_to_file(&file, |ev| ev.eval(&body))? }

    /// The path at which `Load` would find a file, or `""`.
    /// FindFile("absent.ys") ==> ""
    fn FindFile(file: Str) { ev.gate.find(&file)?.map_or_else(String::new, |path| path.display().to_string()) }

    /// The file or cell that defines a function, or `""`.
    /// FindFunction("unknown") ==> ""
    fn FindFunction(name: Name) { ev.functions.file_of(*name).unwrap_or_default() }

    /// Adds a directory to those in which files are looked for.
    /// DefaultDirectory("scripts/") ==> True
    fn DefaultDirectory(directory: Str) { ev.gate.add_directory(&directory)? }

    /// Makes an empty temporary file, and gives its name.
    /// IsString(TmpFile()) ==> True
    fn TmpFile() { ev.gate.temporary("")? }

    /// Runs a shell command, shows its output, and gives whether it succeeded.
    /// SystemCall("exit 1") ==> False
    fn SystemCall(command: Str) { ev.run_command(&command)? }

    /// Evaluates an expression that may not use files, commands or the keyboard.
    /// TrapError(Secure(SystemCall("ls")), refused) ==> refused
    fn Secure(body: Code) { ev.securely(|ev| ev.eval(&body))? }
}
