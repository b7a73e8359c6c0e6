// An ordinary program with the leaks that Vala invites. See planted.py for the comments.

ListStore model;

class Freed : Gtk.Box {
  public Freed () {
    model.items_changed.connect (() => { visible = false; });
  }
}

class InCycle : Gtk.Box {
  public InCycle (string text) {
    var button = new Gtk.Button ();
    append (button);
    button.clicked.connect (() => { button.label = text; visible = false; }); // leak: InCycle handler
  }
}

class OnModel : Gtk.Box {
  public OnModel (string text) {
    model.items_changed.connect (() => { name = text; }); // leak: OnModel handler
  }
}

class InInnerBlock : Gtk.Box {
  public InInnerBlock (string text) {
    for (int i = 0; i < 1; i++) {
      var number = i;
      model.items_changed.connect (() => { name = @"$text $number"; }); // leak: InInnerBlock handler
    }
  }
}

class InTimeout : Gtk.Box {
  public InTimeout () {
    Timeout.add_seconds (1000, () => { return visible; }); // leak: InTimeout timeout
  }
}

class InCall : Gtk.Box {
  public InCall () {
    wait.begin (); // leak: InCall async
  }

  async void wait () {
    yield;
  }
}

class Row : Gtk.Box {
  public Gtk.Widget page;
}

class PointedBackAt : Gtk.Box {
  public PointedBackAt () {
    var row = new Row ();
    row.page = this; // leak: PointedBackAt field
    append (row);
  }
}

int main () {
  var app = new Gtk.Application (null, ApplicationFlags.NON_UNIQUE);

  app.activate.connect (() => {
    var window = new Gtk.ApplicationWindow (app);

    model = new ListStore (typeof (Object));
    window.present ();
    for (int i = 0; i < 3; i++) {
      window.child = new Freed ();
      window.child = new InCycle ("text"); // made: InCycle
      window.child = new OnModel ("text"); // made: OnModel
      window.child = new InInnerBlock ("text"); // made: InInnerBlock
      window.child = new InTimeout (); // made: InTimeout
      window.child = new InCall (); // made: InCall
      window.child = new PointedBackAt (); // made: PointedBackAt
    }
    window.child = null;
    app.quit ();
  });
  return app.run ();
}
