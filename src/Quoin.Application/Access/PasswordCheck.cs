using Quoin.Schema;

namespace Quoin.Application.Access;

/// <summary>Guesses are limited for each address signed in to, and more loosely for each address that they come from.</summary>
internal sealed class PasswordCheck(Accounts accounts, Throttle throttle)
{
    private static readonly string TooMany = $"There were too many attempts. Try again in {Limits.SignInWindow.TotalMinutes} minutes.";

    public async Task<Account> VerifyAsync(string email, string password, string clientAddress)
    {
        (string Key, int Most)[] limits =
        [
            ($"from:{clientAddress}", Limits.SignInsPerAddress),
            ($"as:{Accounts.Normalize(email)}", Limits.SignInsPerAccount),
        ];
        foreach (var (key, most) in limits)
            await throttle.AdmitAsync(key, most, Limits.SignInWindow, TooMany);

        var (account, hash) = await accounts.FindAsync(email);
        if (!Passwords.Match(hash, password) || account is null)
            throw new QuoinException(Failure.Unauthenticated, "wrong_password", "The email or the password is wrong.");

        foreach (var (key, _) in limits)
            await throttle.ForgiveAsync(key);
        return account;
    }
}
