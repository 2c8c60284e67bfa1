using System.Text.Json.Nodes;
using Quoin.Content;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Access;

/// <param name="Role">"admin" or "editor".</param>
internal sealed record Account(string Id, string Email, string Role, DateTime CreatedAt)
{
    public const string Admin = "admin";
    public const string Editor = "editor";

    public JsonObject ToJson() =>
        new()
        {
            ["id"] = Id,
            ["email"] = Email,
            ["role"] = Role,
            ["createdAt"] = Timestamps.Format(CreatedAt),
        };
}

/// <summary>The Studio's accounts. It is given passwords already hashed.</summary>
internal sealed class Accounts(Database database)
{
    public const string Columns = "id, email, role, created_at";

    public static string Normalize(string email) => email.Trim().ToLowerInvariant();

    public static Account Read(Rows rows) => new(rows.Text(0), rows.Text(1), rows.Text(2), rows.Timestamp(3));

    public Task<List<Account>> ListAsync() =>
        database.ReadAsync(session => session.ListAsync(Read, $"SELECT {Columns} FROM quoin_accounts ORDER BY id"));

    public Task<(Account? Account, string? PasswordHash)> FindAsync(string email) =>
        database.ReadAsync(session =>
            session.FirstAsync<(Account?, string?)>(
                rows => (Read(rows), rows.Text(4)),
                $"SELECT {Columns}, password FROM quoin_accounts WHERE email = $1",
                Normalize(email)
            )
        );

    public Task<Account> AddAsync(string email, string role, string passwordHash) => database.RunAsync(SessionMode.Write, async session =>
        {
            var (id, now) = Ids.Next();
            var account = new Account(id, Normalize(email), role, now);
            if (
                account.Email.Length > 254
                || account.Email.Split('@') is not [[_, ..], [_, ..]]
                || account.Email.Any(c => char.IsWhiteSpace(c) || char.IsControl(c))
            )
                throw QuoinException.InvalidValues(
                    "The account",
                    [new ValueError("email", "wrong_type", "Expected an address such as name@example.com.")]
                );

            return await session.ExecuteAsync(AccessTables.Accounts.InsertUnlessTaken, account.Email, id, role, passwordHash, now) == 1
                ? account
                : throw UniqueValues.Taken([new ValueError("email", "not_unique", $"{account.Email} has an account already.")]);
        });

    /// <summary>A new password signs the account out everywhere.</summary>
    public Task<Account> UpdateAsync(string id, string? role, string? passwordHash) =>
        ChangeAsync(
            id,
            losesAdmin: role == Account.Editor,
            async session =>
            {
                await session.ExecuteAsync(
                    "UPDATE quoin_accounts SET role = coalesce($2, role), password = coalesce($3, password) WHERE id = $1",
                    id,
                    role,
                    passwordHash
                );
                if (passwordHash is not null)
                    await Sessions.EndAllAsync(session, id);
            },
            role
        );

    public Task<Account> RemoveAsync(string id) => ChangeAsync(id, losesAdmin: true, async session =>
        {
            await session.ExecuteAsync("DELETE FROM quoin_accounts WHERE id = $1", id);
            await Sessions.EndAllAsync(session, id);
        });

    private Task<Account> ChangeAsync(string id, bool losesAdmin, Func<Session, Task> change, string? role = null) =>
        database.RunAsync(SessionMode.Write, async session =>
        {
            await session.Dialect.TakeTurnAsync(session, "accounts");
            var all = await session.ListAsync(Read, $"SELECT {Columns} FROM quoin_accounts");
            var account = all.Find(found => found.Id == id)
                ?? throw new QuoinException(Failure.NotFound, "account_not_found", "There is no such account.");
            if (losesAdmin && account.Role == Account.Admin && all.Count(other => other.Role == Account.Admin) == 1)
                throw new QuoinException(
                    Failure.Conflict,
                    "last_admin",
                    $"{account.Email} is the only admin. Make another account an admin first."
                );

            await change(session);
            return account with { Role = role ?? account.Role };
        });
}
