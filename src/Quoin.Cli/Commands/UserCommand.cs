using System.CommandLine;
using System.Text;
using Quoin.Application.Access;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Cli.Commands;

internal static class UserCommand
{
    private static readonly Argument<string> Email = new("EMAIL");
    private static readonly Option<string> Role = CommonOptions.Choice("--role", "editor by default.", "admin", "editor");
    private static readonly Option<bool> FromInput = new("--password-stdin")
    {
        Description = "Read the password from standard input. Without this or a terminal, one is made and printed.",
    };

    public static Command Create()
    {
        var add = new Command("add", "Create a Studio account.") { Email, Role, FromInput };
        add.SetAction(parsed => SetPasswordAsync(parsed, isNew: true));
        var password = new Command("password", "Give an account a new password, and sign it out.") { Email, FromInput };
        password.SetAction(parsed => SetPasswordAsync(parsed, isNew: false));
        var list = new Command("list", "List the accounts.");
        list.SetAction(ListAsync);
        var remove = new Command("remove", "Delete an account.") { Email };
        remove.SetAction(RemoveAsync);
        return new Command("user", "Manage the Studio's accounts.") { add, password, list, remove };
    }

    private static async Task<int> SetPasswordAsync(ParseResult parsed, bool isNew)
    {
        var email = parsed.GetRequiredValue(Email);
        var given = await GivenPasswordAsync(parsed);
        var password = given ?? Secrets.New("")[1..21];
        var hash = Passwords.Hash(password);

        await using var store = await parsed.OpenProject().OpenStoreAsync(creates: isNew);
        var accounts = store.Accounts;
        var account = await (
            isNew
                ? accounts.AddAsync(email, parsed.GetValue(Role) ?? Account.Editor, hash)
                : accounts.UpdateAsync((await RequireAsync(accounts, email)).Id, null, hash)
        );
        if (given is null)
            Terminal.Result(password);
        Terminal.Note($"{account.Email} can sign in as an {account.Role}{(given is null ? " with the password above" : "")}.");
        return ExitCode.Done;
    }

    private static async Task<string?> GivenPasswordAsync(ParseResult parsed)
    {
        if (parsed.GetValue(FromInput))
            return await Console.In.ReadLineAsync() ?? "";
        return Terminal.IsInteractive ? Ask() : null;
    }

    private static async Task<int> ListAsync(ParseResult parsed)
    {
        await using var store = await parsed.OpenProject().OpenStoreAsync(creates: false);
        Terminal.Result(
            Terminal.Table([
                ["Email", "Role", "Created"],
                .. (await store.Accounts.ListAsync()).Select(account =>
                    new[] { account.Email, account.Role, Timestamps.Format(account.CreatedAt) }
                ),
            ])
        );
        return ExitCode.Done;
    }

    private static async Task<int> RemoveAsync(ParseResult parsed)
    {
        await using var store = await parsed.OpenProject().OpenStoreAsync(creates: false);
        var accounts = store.Accounts;
        Terminal.Note($"Removed {(await accounts.RemoveAsync((await RequireAsync(accounts, parsed.GetRequiredValue(Email))).Id)).Email}.");
        return ExitCode.Done;
    }

    private static async Task<Account> RequireAsync(Accounts accounts, string email) =>
        (await accounts.FindAsync(email)).Account
        ?? throw new QuoinException(
            Failure.NotFound,
            "account_not_found",
            $"{email} has no account. \"quoin user list\" shows those that exist."
        );

    /// <summary>Null when Enter is pressed at once.</summary>
    private static string? Ask()
    {
        Console.Error.Write("Password (Enter makes one): ");
        var typed = new StringBuilder();
        ConsoleKeyInfo key;
        while ((key = Console.ReadKey(intercept: true)).Key != ConsoleKey.Enter)
        {
            if (key.Key == ConsoleKey.Backspace)
                typed.Length = Math.Max(0, typed.Length - 1);
            else if (!char.IsControl(key.KeyChar))
                typed.Append(key.KeyChar);
        }
        Terminal.Note("");
        return typed.Length == 0 ? null : typed.ToString();
    }
}
